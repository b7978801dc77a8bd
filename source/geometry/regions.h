#pragma once

#include <hime/geometry/scene.h>

#include "geometry/box.h"
#include "geometry/strata.h"

namespace hime::internal
{
  /// A closed interface: the surface of a shape, or of one of its coatings.
  template <int dim>
  struct Surface
  {
    std::shared_ptr<const ClosedShape<dim>> shape;
    double                                  offset;
    unsigned int                            inside, outside;
    Box<dim>                                box;

    double distance(const Point<dim> &point) const { return shape->distance(point) - offset; }
    double radius() const { return shape->smallest_radius() + offset; }
  };

  /// A bounded body, as its surfaces from the inside out.
  template <int dim>
  struct Particle
  {
    std::string               name;
    std::vector<Surface<dim>> surfaces;
  };

  /// Divides a scene into regions of one material each. The first regions are the strata, in their order; the others
  /// lie inside the surfaces of particles.
  template <int dim>
  class Regions
  {
  public:
    /// Throws if bodies overlap or leave the domain.
    explicit Regions(const Scene<dim> &scene);

    struct Neighbor
    {
      unsigned int particle;
      double       gap;
    };

    /// The particles, and periodic images of any, that are within `reach` of a particle.
    std::vector<Neighbor> neighbors(unsigned int particle, double reach) const;

    /// The space between a particle and the lower and upper end of its stratum.
    std::array<double, 2> gaps_to_planes(unsigned int particle) const;

    /// The image of a point that lies in the domain.
    Point<dim> wrap(Point<dim> point) const;

    /// The whole periods that bring `point` to its image `wrap(point)`.
    Tensor<1, dim> wrapping_shift(const Point<dim> &point) const;

    unsigned int stratum_at(double x) const;

    /// A point on a surface counts as inside it.
    unsigned int region_at(const Point<dim> &point) const;

    /// Whether there are no planes at all, since the only stratum is periodic.
    bool is_seamless() const { return domain.is_periodic(0) && strata.size() == 1; }

    Domain<dim> domain;

    /// Lengths below this are round-off.
    double tolerance;

    std::vector<Stratum>       strata;
    std::vector<Particle<dim>> particles;

    /// For each region.
    std::vector<MaterialId> materials;

    /// The shifts from the domain to itself and to its nearest periodic images.
    std::vector<Tensor<1, dim>> images;

    /// Of the particles' outer surfaces.
    BoxIndex<dim> particle_index;

  private:
    void add_particle(const Body<dim> &body, const std::shared_ptr<const ClosedShape<dim>> &shape);
    void check_placement(unsigned int particle, const Scene<dim> &scene) const;
  };
}
