#pragma once

#include "geometry/painting/painting.h"
#include "geometry/painting/zone.h"
#include "geometry/particle.h"
#include "geometry/periods.h"
#include "geometry/strata.h"

#include <algorithm>
#include <map>

namespace hime::internal
{
  /// One side of a surface.
  struct Face
  {
    unsigned int particle, surface;
    bool         is_outer;
  };

  /// The part of a scene that is left to patches.
  template <int dim>
  struct Patching
  {
    std::vector<Zone<dim>> zones;

    /// For each body, whether it is a bounded one within a zone.
    std::vector<bool> holds_body;

    /// For each body that meets a zone and still has fitted grids, the shape that they follow. That differs from its
    /// own only within the zones.
    std::map<unsigned int, std::shared_ptr<const Shape<dim>>> stand_ins;

    std::shared_ptr<const Painting<dim>> painting;
  };

  /// Divides a scene into regions of one material each. The first regions are the strata, in their order. Those inside
  /// the surfaces of particles follow, and last comes one for each material within the zones of the patches.
  template <int dim>
  class Regions
  {
  public:
    /// It is shown the strata and the sides, before any particle is placed.
    using Planner = std::function<Patching<dim>(const Regions &)>;

    /// Throws if bodies leave the domain, or if they touch or overlap outside the zones.
    explicit Regions(const Scene<dim> &scene, const Planner &plan_patches = {});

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
    Tensor<1, dim> wrapping_shift(const Point<dim> &point) const
    {
      return internal::wrapping_shift(domain, point, tolerance);
    }

    unsigned int stratum_at(double x) const;

    bool is_in_domain(const Point<dim> &point) const
    {
      return Box<dim>{domain.lower, domain.upper}.grown(tolerance).contains(point);
    }

    /// A point on a surface counts as inside it, but never as in a conductor.
    unsigned int region_at(const Point<dim> &point) const;

    /// The same as the grids see it, which reach some way into the zones.
    unsigned int region_of_grids_at(const Point<dim> &point) const;

    /// The zone that holds a point, with the shift of its image that does.
    std::optional<typename BoxIndex<dim>::Hit> zone_at(const Point<dim> &point) const;

    bool is_patched(const unsigned int region) const { return region >= first_patched_region; }

    /// Whether a zone holds the whole of a plane of constant x, so that no grid meets that.
    bool is_covered(double x) const;

    /// Whether anything but planes can scatter the light.
    bool has_bodies() const { return !particles.empty() || !patching.zones.empty(); }

    /// Whether there are no planes of constant x, since the only stratum is periodic.
    bool is_seamless() const { return domain.is_periodic(0) && strata.size() == 1; }

    bool is_open(const unsigned int side) const { return domain.boundaries[0][side] == Boundary::open; }

    /// Whether light can leave a stratum through a side of the domain.
    bool is_open(const unsigned int stratum, const unsigned int axis, const unsigned int side) const
    {
      return domain.boundaries[axis][side] == Boundary::open && !is_conductor(stratum) &&
             (axis > 0 || stratum == stratum_at_end(side));
    }

    /// Whether a side other than the ends in x is open. Then an absorber lies beyond each open side and end.
    bool has_open_sides() const { return internal::has_open_sides(domain); }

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

    Patching<dim> patching;
    BoxIndex<dim> zone_index;

    /// The strata that lie wholly within a zone. They have no grid, and their neighbours have taken their places.
    std::vector<Stratum> covered_strata;

  private:
    void check_sides();
    void cover_strata();
    void add_patched_regions(const Scene<dim> &scene);
    void check_clear_of_walls(const Particle<dim> &particle) const;
    void find_parent(unsigned int particle);
    void settle(unsigned int particle, const Scene<dim> &scene);

    /// To a face of its parent.
    double gap_to_parent(unsigned int particle, const Face &face) const;

    unsigned int first_patched_region = 0;
  };
}
