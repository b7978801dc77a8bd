#include <hime/geometry/slab.h>

#include "geometry/regions.h"
#include "geometry/surface_search.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    const Domain<dim> &checked(const Domain<dim> &domain)
    {
      for (unsigned int d = 0; d < dim; ++d)
      {
        const char axis = "xyz"[d];
        AssertThrow(domain.lower[d] < domain.upper[d],
                    Error("Domain/Upper corner: must lie above the lower corner in ", axis, "."));
        AssertThrow(domain.is_periodic(d) == (domain.boundaries[d][1] == Boundary::periodic),
                    Error("Domain/Boundary ", axis, ": both ends must be periodic, or neither."));
        AssertThrow(d == 0 || domain.is_periodic(d),
                    Error("Domain/Boundary ", axis, ": must be periodic; only the ends in x can be open."));
      }
      return domain;
    }

    template <int dim>
    std::vector<Tensor<1, dim>> image_shifts(const Domain<dim> &domain)
    {
      std::vector<Tensor<1, dim>> shifts(1);
      for (unsigned int d = 0; d < dim; ++d)
        for (std::size_t i = 0, n = domain.is_periodic(d) ? shifts.size() : 0; i < n; ++i)
          for (const double sign : {-1., 1.})
            shifts.emplace_back(Tensor<1, dim>(shifts[i]))[d] = sign * (domain.upper[d] - domain.lower[d]);
      return shifts;
    }

    template <int dim>
    Box<dim> bounding_box(const ClosedShape<dim> &shape)
    {
      Box<dim> box;
      for (unsigned int d = 0; d < dim; ++d)
      {
        box.lower[d] = minimum_on_surface(shape, [d](const Point<dim> &point) { return point[d]; });
        box.upper[d] = -minimum_on_surface(shape, [d](const Point<dim> &point) { return -point[d]; });
      }
      return box;
    }
  }

  template <int dim>
  Regions<dim>::Regions(const Scene<dim> &scene)
    : domain(checked(scene.domain))
    , tolerance(1e-12 * (domain.lower.norm() + domain.upper.norm()))
    , strata(stratify(scene, tolerance))
    , images(image_shifts(domain))
  {
    for (const Stratum &stratum : strata)
      materials.push_back(stratum.material);

    std::vector<Box<dim>> boxes;
    for (const Body<dim> &body : scene.bodies)
    {
      for (const Coating &coating : body.coatings)
        AssertThrow(coating.thickness > 0, Error("Bodies/", body.name, "/Coatings: a thickness must be positive."));
      if (const auto shape = std::dynamic_pointer_cast<const ClosedShape<dim>>(body.shape))
      {
        add_particle(body, shape);
        boxes.push_back(particles.back().surfaces.back().box);
      }
      else
        AssertThrow(dynamic_cast<const Slab<dim> *>(body.shape.get()) != nullptr,
                    Error("Bodies/", body.name, ": its shape is neither a slab nor closed."));
    }
    particle_index = BoxIndex<dim>(boxes, images);

    for (unsigned int particle = 0; particle < particles.size(); ++particle)
      check_placement(particle, scene);
  }

  template <int dim>
  void Regions<dim>::add_particle(const Body<dim> &body, const std::shared_ptr<const ClosedShape<dim>> &shape)
  {
    const Box<dim> box      = bounding_box(*shape);
    auto          &surfaces = particles.emplace_back(Particle<dim>{body.name, {}}).surfaces;
    const auto     add      = [&](const double offset, const MaterialId material)
    {
      const unsigned int region = materials.size();
      materials.push_back(material);
      surfaces.push_back({shape, offset, region, region + 1, box.grown(offset)});
    };

    add(0, body.material);
    for (const Coating &coating : body.coatings)
      add(surfaces.back().offset + coating.thickness, coating.material);
    surfaces.back().outside = stratum_at((box.lower[0] + box.upper[0]) / 2);
  }

  template <int dim>
  void Regions<dim>::check_placement(const unsigned int particle, const Scene<dim> &scene) const
  {
    const std::string label = "Bodies/" + particles[particle].name;
    const Box<dim>   &box   = particles[particle].surfaces.back().box;

    for (unsigned int d = 0; d < dim; ++d)
      AssertThrow(
        box.lower[d] > domain.lower[d] - tolerance && box.upper[d] < domain.upper[d] + tolerance,
        Error(label, ": leaves the domain; it spans ", "xyz"[d], " = ", box.lower[d], " to ", box.upper[d], "."));

    for (const Body<dim> &body : scene.bodies)
      if (const auto *slab = dynamic_cast<const Slab<dim> *>(body.shape.get()))
        AssertThrow(std::max(slab->from - box.upper[0], box.lower[0] - slab->to) >
                      total_thickness(body.coatings) + tolerance,
                    Error(label, ": overlaps or touches Bodies/", body.name, "."));

    for (const auto &[other, gap] : neighbors(particle, tolerance))
      throw Error(label, gap < -tolerance ? ": overlaps " : ": touches ",
                  other == particle ? "its own periodic image" : "Bodies/" + particles[other].name, ".");
  }

  template <int dim>
  std::vector<typename Regions<dim>::Neighbor> Regions<dim>::neighbors(const unsigned int particle,
                                                                       const double       reach) const
  {
    const Surface<dim>   &own = particles[particle].surfaces.back();
    std::vector<Neighbor> result;
    for (const auto &hit : particle_index.meeting(own.box.grown(reach)))
      if (hit.box != particle || hit.shift.norm() > 0)
      {
        const Surface<dim> &other = particles[hit.box].surfaces.back();
        const double        gap =
          minimum_on_surface(*own.shape, [&](const Point<dim> &point) { return other.distance(point - hit.shift); }) -
          own.offset;
        if (gap <= reach)
          result.push_back({hit.box, gap});
      }
    return result;
  }

  template <int dim>
  std::array<double, 2> Regions<dim>::gaps_to_planes(const unsigned int particle) const
  {
    const Surface<dim> &surface = particles[particle].surfaces.back();
    const Stratum      &stratum = strata[surface.outside];
    const double        shift   = surface.box.upper[0] < stratum.from ? domain.upper[0] - domain.lower[0] : 0;
    return {{surface.box.lower[0] + shift - stratum.from, stratum.to - surface.box.upper[0] - shift}};
  }

  template <int dim>
  Tensor<1, dim> Regions<dim>::wrapping_shift(const Point<dim> &point) const
  {
    Tensor<1, dim> shift;
    for (unsigned int d = 0; d < dim; ++d)
      if (domain.is_periodic(d) && (point[d] < domain.lower[d] - tolerance || point[d] > domain.upper[d] + tolerance))
      {
        const double period = domain.upper[d] - domain.lower[d];
        shift[d]            = -period * std::floor((point[d] - domain.lower[d]) / period);
      }
    return shift;
  }

  template <int dim>
  Point<dim> Regions<dim>::wrap(const Point<dim> point) const
  {
    return point + wrapping_shift(point);
  }

  template <int dim>
  unsigned int Regions<dim>::stratum_at(const double x) const
  {
    if (domain.is_periodic(0) && x < strata.front().from)
      return strata.size() - 1;
    const auto above =
      std::partition_point(strata.begin(), strata.end() - 1, [x](const Stratum &stratum) { return stratum.to <= x; });
    return above - strata.begin();
  }

  template <int dim>
  unsigned int Regions<dim>::region_at(const Point<dim> &point) const
  {
    const Point<dim> wrapped = wrap(point);
    for (const auto &hit : particle_index.meeting(Box<dim>{wrapped, wrapped}.grown(tolerance)))
      for (const Surface<dim> &surface : particles[hit.box].surfaces)
        if (surface.distance(wrapped - hit.shift) <= tolerance)
          return surface.inside;
    return stratum_at(wrapped[0]);
  }

  template class Regions<2>;
  template class Regions<3>;
}
