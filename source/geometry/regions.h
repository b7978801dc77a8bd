#pragma once

#include "geometry/particle.h"
#include "geometry/strata.h"

#include <algorithm>

namespace hime::internal
{
  /// One side of a surface.
  struct Face
  {
    unsigned int particle, surface;
    bool         is_outer;
  };

  /// Divides a scene into regions of one material each. The first regions are the strata, in their order; the others
  /// lie inside the surfaces of particles.
  template <int dim>
  class Regions
  {
  public:
    /// Throws if bodies overlap or leave the domain.
    explicit Regions(const Scene<dim> &scene);

    const Surface<dim> &surface(const Face &face) const { return particles[face.particle].surfaces[face.surface]; }
    unsigned int region(const Face &face) const { return face.is_outer ? surface(face).outside : surface(face).inside; }

    Face outer_face(const unsigned int particle) const
    {
      return {particle, static_cast<unsigned int>(particles[particle].surfaces.size() - 1), true};
    }

    bool is_conductor(const unsigned int region) const
    {
      AssertIndexRange(region, materials.size());
      return materials[region] == perfect_conductor;
    }

    struct Neighbor
    {
      Face   face;
      double gap;
    };

    /// The faces of other particles, and of periodic images of any, that lie within `reach` across a face's region.
    std::vector<Neighbor> neighbors(const Face &face, double reach) const;

    /// The space between a particle and the planes that bound its stratum along an axis; infinite where there is none.
    std::array<double, 2> gaps_to_planes(unsigned int particle, unsigned int axis = 0) const;

    /// The image of a point that lies in the domain.
    Point<dim> wrap(Point<dim> point) const;

    /// The whole periods that bring `point` to its image `wrap(point)`.
    Tensor<1, dim> wrapping_shift(const Point<dim> &point) const;

    unsigned int stratum_at(double x) const;

    bool is_in_domain(const Point<dim> &point) const
    {
      return Box<dim>{domain.lower, domain.upper}.grown(tolerance).contains(point);
    }

    /// A point on a surface counts as inside it, but never as in a conductor.
    unsigned int region_at(const Point<dim> &point) const;

    /// Whether there are no planes of constant x, since the only stratum is periodic.
    bool is_seamless() const { return domain.is_periodic(0) && strata.size() == 1; }

    bool is_open(const unsigned int side) const { return domain.boundaries[0][side] == Boundary::open; }

    /// Whether a side other than the ends in x is open. Then an absorber lies beyond each open side and end, and
    /// there is only one stratum.
    bool has_open_sides() const
    {
      return std::any_of(domain.boundaries.begin() + 1, domain.boundaries.end(),
                         [](const auto &ends) { return ends[0] == Boundary::open || ends[1] == Boundary::open; });
    }

    /// At the lower (0) or the upper (1) end in x. It is also the number of its region, and of its Cartesian grid.
    unsigned int stratum_at_end(const unsigned int side) const { return side == 0 ? 0 : strata.size() - 1; }

    MaterialId material_at_end(const unsigned int side) const { return materials[stratum_at_end(side)]; }

    /// That of the scene, but an open end in a conductor has become a conducting one.
    Domain<dim> domain;

    /// Lengths below this are round-off.
    double tolerance;

    std::vector<Stratum>       strata;
    std::vector<Particle<dim>> particles;

    /// For each region.
    std::vector<MaterialId> materials;

    /// The shifts from the domain to itself and to all periodic images that matter.
    std::vector<Tensor<1, dim>> images;

    /// Of the particles' outer surfaces.
    BoxIndex<dim> particle_index;

  private:
    void check_sides();
    void check_in_domain(const Particle<dim> &particle) const;
    void find_parent(unsigned int particle);
    void settle(unsigned int particle, const Scene<dim> &scene);

    /// To a face of its parent.
    double gap_to_parent(unsigned int particle, const Face &face) const;
  };
}
