#include <hime/geometry/slab.h>

#include "geometry/painting/painting.h"
#include "geometry/periods.h"
#include "input/subjects.h"

#include <map>

namespace hime::internal
{
  namespace
  {
    /// With its coatings.
    template <int dim>
    std::pair<double, double> span_of(const Body<dim> &body)
    {
      const auto &slab = dynamic_cast<const Slab<dim> &>(*body.shape);
      return {slab.from - total_thickness(body.coatings), slab.to + total_thickness(body.coatings)};
    }
  }

  template <int dim>
  Painting<dim>::Painting(const Scene<dim> &scene, const double tolerance)
    : scene(scene)
    , tolerance(tolerance)
  {
    std::vector<unsigned int> outlines;
    for (unsigned int b = 0; b < scene.bodies.size(); ++b)
      if (const Body<dim> &body = scene.bodies[b]; is_slab(body))
        slabs.push_back(b);
      else
      {
        outlines.push_back(figures.size());
        figures.emplace_back(body, b, body.shape, false);
        check_in_domain(scene.domain, Subjects::body(body.name), figures.back().box, tolerance);
        for (const auto &hole : body.holes)
          figures.emplace_back(body, b, hole, true);
      }

    std::vector<Box<dim>> boxes;
    for (const Figure<dim> &figure : figures)
      boxes.push_back(figure.box);
    index = BoxIndex<dim>(boxes, image_shifts(scene.domain, boxes));

    for (const unsigned int f : outlines)
      for (const auto &hit : index.meeting(figures[f].box))
        if (const Figure<dim> &other = figures[hit.box];
            other.body != figures[f].body && std::binary_search(outlines.begin(), outlines.end(), hit.box))
        {
          const auto [lowest, highest] = figures[f].heights_above(other, hit.shift);
          relate(figures[f].body, other.body, lowest - other.offsets.back(), highest - other.offsets.back());
        }

    for (const unsigned int slab : slabs)
    {
      const auto [from, to] = span_of(scene.bodies[slab]);
      const auto relate_span =
        [&, from = from, to = to](const unsigned int body, const double lower, const double upper)
      { relate(body, slab, std::max(from - upper, lower - to), std::max(from - lower, upper - to)); };
      for (const unsigned int f : outlines)
        relate_span(figures[f].body, figures[f].box.lower[0], figures[f].box.upper[0]);
      for (const unsigned int other : slabs)
        if (other != slab)
          relate_span(other, span_of(scene.bodies[other]).first, span_of(scene.bodies[other]).second);
    }
    for (const auto &[inner, outer] : nested)
      overlaps.erase(std::minmax(inner, outer));
  }

  template <int dim>
  void Painting<dim>::relate(const unsigned int body, const unsigned int other, const double lowest,
                             const double highest)
  {
    // The search for the heights ends well above round-off.
    const double slack = 1e3 * tolerance;
    if (highest <= slack)
      nested.emplace(body, other);
    else if (lowest < -slack)
      overlaps.insert(std::minmax(body, other));
  }

  template <int dim>
  std::optional<MaterialId> Painting<dim>::layer_at(const Body<dim> &body, double distance) const
  {
    const auto is_in = [&](const MaterialId material)
    { return distance <= (material == perfect_conductor ? -tolerance : tolerance); };
    if (is_in(body.material))
      return body.material;
    for (const Coating &coating : body.coatings)
      if (distance -= coating.thickness; is_in(coating.material))
        return coating.material;
    return std::nullopt;
  }

  template <int dim>
  std::pair<MaterialId, std::optional<unsigned int>> Painting<dim>::paint_at(const Point<dim> &point) const
  {
    const Domain<dim> &domain  = scene.domain;
    Point<dim>         wrapped = point + wrapping_shift(domain, point, 0.);

    // The distance from each body that may cover the point. The figures of its holes follow that of its outline.
    std::map<unsigned int, double> distances;
    const auto                     hits = index.meeting(Box<dim>{wrapped, wrapped}.grown(tolerance));
    for (const auto &hit : hits)
      if (const Figure<dim> &figure = figures[hit.box]; hit.box == 0 || figures[hit.box - 1].body != figure.body)
      {
        double distance = figure.distance(wrapped - hit.shift);
        for (unsigned int f = hit.box + 1; f < figures.size() && figures[f].body == figure.body; ++f)
          distance = std::max(distance, -figures[f].distance(wrapped - hit.shift));
        double &least = distances.try_emplace(figure.body, distance).first->second;
        least         = std::min(least, distance);
      }
    wrapped[0] = std::clamp(wrapped[0], domain.lower[0] + 4 * tolerance, domain.upper[0] - 4 * tolerance);
    for (const unsigned int slab : slabs)
      distances[slab] = scene.bodies[slab].shape->distance(wrapped);

    MaterialId                  material = domain.material;
    std::optional<unsigned int> winner;
    for (const auto &[body, distance] : distances)
      if (const auto layer = layer_at(scene.bodies[body], distance);
          layer && !(winner && nested.count({*winner, body}) > nested.count({body, *winner})))
        std::tie(material, winner) = std::pair(*layer, body);
    return {material, winner};
  }

  template <int dim>
  std::vector<double> Painting<dim>::faces_between(const double lower, const double upper) const
  {
    const Domain<dim>  &domain = scene.domain;
    const double        period = domain.upper[0] - domain.lower[0];
    std::vector<double> faces;
    for (const unsigned int slab : slabs)
      for (const double face : faces_of(scene.bodies[slab]))
        if (!domain.is_periodic(0))
          faces.push_back(face);
        else
          for (auto n = std::lround(std::ceil((lower - face) / period)); face + n * period <= upper; ++n)
            faces.push_back(face + n * period);
    faces.erase(std::remove_if(faces.begin(), faces.end(), [&](const double x) { return x < lower || x > upper; }),
                faces.end());
    return faces;
  }

  template <int dim>
  std::vector<typename BoxIndex<dim>::Hit> Painting<dim>::figures_in(const Box<dim> &box) const
  {
    // Each part of the box is looked up where it lies in the domain.
    const Domain<dim>                            &domain = scene.domain;
    std::vector<typename BoxIndex<dim>::Hit>      hits;
    std::set<std::pair<unsigned int, Index<dim>>> found;
    for (const Tensor<1, dim> &way : image_shifts<dim>(domain, {box}))
      if (const auto part = box.shifted(-way).common({domain.lower, domain.upper}))
        for (const auto &hit : index.meeting(*part))
        {
          Index<dim> periods;
          for (unsigned int d = 0; d < dim; ++d)
            periods[d] = static_cast<int>(std::lround((hit.shift + way)[d] / (domain.upper - domain.lower)[d]));
          if (found.insert({hit.box, periods}).second)
            hits.push_back({hit.box, hit.shift + way});
        }
    return hits;
  }

  template <int dim>
  Subject Painting<dim>::nearest_body(const Point<dim> &point) const
  {
    const Point<dim>                wrapped = point + wrapping_shift(scene.domain, point, 0.);
    std::pair<double, unsigned int> nearest = {std::numeric_limits<double>::infinity(), 0};
    for (const Figure<dim> &figure : figures)
      for (const double offset : figure.offsets)
        for (const Point<dim> &image : {point, wrapped})
          nearest = std::min(nearest, {std::abs(figure.distance(image) - offset), figure.body});
    for (const unsigned int slab : slabs)
      if (figures.empty())
        nearest = std::min(nearest, {std::abs(scene.bodies[slab].shape->distance(wrapped)), slab});
    return scene.bodies.empty() ? Subjects::bodies : Subjects::body(scene.bodies[nearest.second].name);
  }

  template class Painting<2>;
  template class Painting<3>;
}
