#include "geometry/particle.h"
#include "geometry/strata.h"
#include "input/subjects.h"
#include "input/text.h"

namespace hime::internal
{
  namespace
  {
    /// The coatings reach from the surface to `offset`.
    template <int dim>
    void check_coatings(const ClosedShape<dim> &shape, const double offset, const double size, const Subject &subject)
    {
      const double room = offset > 0 ? shape.smallest_outer_radius() : shape.smallest_radius();
      if (std::abs(offset) < coating_room * room)
        return;
      const auto fold = minimum_on_surface(shape, 1.1 * offset,
                                           [&](const Point<dim> &point) { return shape.distance(point) / offset; });
      throw Fault(subject, "the coatings would meet themselves in a corner near ", coordinates(fold.place, size),
                  "; make them thinner than ", coating_room * room, " in all, or the shape rounder there.");
    }

    /// `layers` holds the offset of each surface, and the material below it.
    template <int dim>
    Particle<dim> make_particle(const Subject &subject, const std::shared_ptr<const Shape<dim>> &given,
                                const std::vector<std::pair<double, MaterialId>> &layers,
                                std::vector<MaterialId>                          &materials)
    {
      const auto shape = std::dynamic_pointer_cast<const ClosedShape<dim>>(given);
      AssertThrow(shape, Fault(subject, "its shape is not closed."));
      const Box<dim> box = bounding_box(*shape);
      check_coatings(*shape, layers.front().first + layers.back().first, box.radius(), subject);

      Particle<dim> particle = {subject, {}};
      for (const auto &[offset, material] : layers)
      {
        const unsigned int region = materials.size();
        materials.push_back(material);
        particle.surfaces.push_back({shape, offset, region, region + 1, box.grown(offset)});
      }
      return particle;
    }
  }

  template <int dim>
  void add_particles(const Body<dim> &body, std::vector<Particle<dim>> &particles, std::vector<MaterialId> &materials)
  {
    std::vector<std::pair<double, MaterialId>> layers = {{0, body.material}}, lining = {{0, 0}};
    for (const auto &[thickness, material] : body.coatings)
    {
      layers.emplace_back(layers.back().first + thickness, material);
      lining.front().second = material;
      lining.emplace(lining.begin(), -layers.back().first, 0);
    }

    const unsigned int host    = particles.size();
    const Subject      subject = Subjects::body(body.name);
    particles.push_back(make_particle(subject, body.shape, layers, materials));
    for (std::size_t hole = 0; hole < body.holes.size(); ++hole)
    {
      particles.push_back(
        make_particle({subject.path, concatenate(" (hole ", hole + 1, ")")}, body.holes[hole], lining, materials));
      particles.back().host = host;
    }
  }

  template void add_particles(const Body<2> &, std::vector<Particle<2>> &, std::vector<MaterialId> &);
  template void add_particles(const Body<3> &, std::vector<Particle<3>> &, std::vector<MaterialId> &);
}
