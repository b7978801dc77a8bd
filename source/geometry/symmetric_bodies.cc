#include "geometry/periods.h"
#include "geometry/strata.h"
#include "geometry/surface_search.h"
#include "geometry/symmetric_bodies.h"
#include "input/subjects.h"

namespace hime::internal
{
  namespace
  {
    /// Two surfaces are one if they differ by less than this share of their size.
    constexpr double largest_difference = 1e-7;

    template <int dim>
    std::vector<Point<dim>> points_on(const Figure<dim> &figure)
    {
      std::vector<Point<dim>> points;
      for (const auto &patch : figure.shape->patches())
        for_each_sample(*patch,
                        [&](const Point<dim - 1> &parameters) { points.push_back(patch->position(parameters, 0)); });

      // Those could miss a short side.
      for (const Stroke &stroke : figure.strokes())
        if constexpr (dim == 2)
          points.insert(points.end(), {stroke(0), stroke(0.5)});
      return points;
    }

    template <int dim>
    bool have_same_layers(const Body<dim> &a, const Body<dim> &b)
    {
      return a.material == b.material &&
             std::equal(a.coatings.begin(), a.coatings.end(), b.coatings.begin(), b.coatings.end(),
                        [](const Coating &one, const Coating &other)
                        { return one.material == other.material && one.thickness == other.thickness; });
    }
  }

  template <int dim>
  SymmetricBodies<dim>::SymmetricBodies(const Scene<dim> &scene)
    : scene(scene)
  {
    std::vector<Box<dim>> boxes;
    for (unsigned int b = 0; b < scene.bodies.size(); ++b)
      if (const Body<dim> &body = scene.bodies[b]; !is_slab(body))
      {
        std::vector<Figure<dim>> &figures = bodies.emplace_back();
        const Box<dim>            box     = figures.emplace_back(body, b, body.shape, false).box;
        check_in_domain(scene.domain, Subjects::body(body.name), box, tolerance_of(scene.domain));
        boxes.push_back(box);
        for (const auto &hole : body.holes)
          figures.emplace_back(body, b, hole, true);
      }
    index = BoxIndex<dim>(boxes, image_shifts(scene.domain, boxes));
  }

  template <int dim>
  std::vector<typename BoxIndex<dim>::Hit> SymmetricBodies<dim>::meeting(const Box<dim> &box) const
  {
    return index.meeting(box.shifted(wrapping_shift(scene.domain, box.center(), 0)));
  }

  template <int dim>
  bool SymmetricBodies<dim>::are_images(const Figure<dim> &one, const Figure<dim> &other, const unsigned int axis,
                                        const double place) const
  {
    const double tolerance = largest_difference * one.box.radius();
    const auto   covers    = [&](const Figure<dim> &from, const Figure<dim> &to)
    {
      Point<dim> center         = from.box.center();
      center[axis]              = 2 * place - center[axis];
      const Tensor<1, dim> miss = shortest_way(scene.domain, center, to.box.center());
      if (miss.norm() > tolerance)
        return false;

      const std::vector<Point<dim>> points = points_on(from);
      return std::all_of(points.begin(), points.end(),
                         [&](const Point<dim> &point)
                         {
                           Tensor<1, dim> way = point - from.box.center();
                           way[axis] *= -1;
                           return std::abs(to.distance(to.box.center() + way) - from.distance(point)) < tolerance;
                         });
    };
    return covers(one, other) && (&one == &other || covers(other, one));
  }

  template <int dim>
  bool SymmetricBodies<dim>::are_images(const std::size_t one, const std::size_t other, const unsigned int axis,
                                        const double place) const
  {
    const std::vector<Figure<dim>> &a = bodies[one], &b = bodies[other];
    const auto                      has_image = [&](const Figure<dim> &hole) {
      return std::any_of(b.begin() + 1, b.end(), [&](const auto &twin) { return are_images(hole, twin, axis, place); });
    };
    return a.size() == b.size() && have_same_layers(scene.bodies[a[0].body], scene.bodies[b[0].body]) &&
           are_images(a[0], b[0], axis, place) && std::all_of(a.begin() + 1, a.end(), has_image);
  }

  template <int dim>
  std::optional<unsigned int> SymmetricBodies<dim>::find_odd_one(const unsigned int axis, const double place) const
  {
    std::vector<std::size_t> images;
    for (std::size_t b = 0; b < bodies.size(); ++b)
    {
      Point<dim> center = bodies[b][0].box.center();
      center[axis]      = 2 * place - center[axis];
      const auto hits   = meeting({center, center});
      const auto twin =
        std::find_if(hits.begin(), hits.end(), [&](const auto &hit) { return are_images(b, hit.box, axis, place); });
      if (twin == hits.end())
        return bodies[b][0].body;
      images.push_back(twin->box);
    }

    // Of two bodies that overlap the later one wins, so their images must come in the same order.
    const auto is_solid = [](const Body<dim> &body) { return body.coatings.empty() && body.holes.empty(); };
    for (std::size_t b = 0; b < bodies.size(); ++b)
      for (const auto &hit : meeting(bodies[b][0].box))
      {
        const Figure<dim> &figure = bodies[b][0], &neighbor = bodies[hit.box][0];
        const Body<dim>   &own = scene.bodies[figure.body], &other = scene.bodies[neighbor.body];
        if ((b < hit.box) == (images[b] < images[hit.box]) ||
            (is_solid(own) && is_solid(other) && own.material == other.material))
          continue;
        const Tensor<1, dim> shift   = hit.shift - wrapping_shift(scene.domain, figure.box.center(), 0);
        const auto [lowest, highest] = figure.heights_above(neighbor, shift);
        if (const double slack = largest_difference * figure.box.radius();
            lowest < neighbor.offsets.back() - slack && highest > neighbor.offsets.back() + slack)
          return figure.body;
      }

    // So must a body and its image, to a slab that lies between them in the list.
    for (std::size_t b = 0; b < bodies.size(); ++b)
      for (unsigned int between = bodies[b][0].body; between < bodies[images[b]][0].body; ++between)
        if (const Body<dim> &slab = scene.bodies[between]; is_slab(slab))
          if (const Box<dim> &box = bodies[b][0].box;
              slab.shape->distance(box.center()) - total_thickness(slab.coatings) <
              (0.5 - largest_difference) * (box.upper - box.lower)[0])
            return bodies[b][0].body;
    return std::nullopt;
  }

  template class SymmetricBodies<2>;
  template class SymmetricBodies<3>;
}
