#pragma once

#include <hime/geometry/scene.h>

#include "base/fault.h"
#include "geometry/box.h"
#include "geometry/surface_search.h"

#include <optional>

namespace hime::internal
{
  /// The share of a radius of curvature that coatings may take on fitted grids.
  constexpr double coating_room = 0.98;

  template <int dim>
  Box<dim> bounding_box(const ClosedShape<dim> &shape)
  {
    Box<dim> box;
    for (unsigned int d = 0; d < dim; ++d)
    {
      box.lower[d] = minimum_on_surface(shape, 0, [d](const Point<dim> &point) { return point[d]; }).value;
      box.upper[d] = -minimum_on_surface(shape, 0, [d](const Point<dim> &point) { return -point[d]; }).value;
    }
    return box;
  }

  /// A closed interface: the surface of a shape, or of one of its coatings.
  template <int dim>
  struct Surface
  {
    std::shared_ptr<const ClosedShape<dim>> shape;
    double                                  offset;
    unsigned int                            inside, outside;
    Box<dim>                                box;

    /// The number of surfaces that enclose it.
    unsigned int depth = 0;

    double distance(const Point<dim> &point) const { return shape->distance(point) - offset; }

    /// The outward one, at the nearest point of the surface.
    Tensor<1, dim> normal(const Point<dim> &point) const
    {
      Tensor<1, dim> gradient;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const Tensor<1, dim> step = 1e-5 * radius() * Point<dim>::unit_vector(d);
        gradient[d]               = distance(point + step) - distance(point - step);
      }
      return gradient / gradient.norm();
    }

    /// Of the largest balls that roll along its inside and its outside.
    double radius() const { return shape->smallest_radius() + offset; }
    double outer_radius() const { return shape->smallest_outer_radius() - offset; }

    template <typename Function>
    Minimum<dim> minimum(const Function &function) const
    {
      return minimum_on_surface(*shape, offset, function);
    }
  };

  /// A bounded body or one of its holes, as its surfaces from the inside out.
  template <int dim>
  struct Particle
  {
    /// Its body, for messages.
    Subject                   subject;
    std::vector<Surface<dim>> surfaces;

    /// For a hole, the particle of its body.
    std::optional<unsigned int> host = std::nullopt;

    /// The particle within which it lies: below one of its surfaces, or of its image at `shift`.
    struct Parent
    {
      unsigned int   particle, surface;
      Tensor<1, dim> shift;
    };
    std::optional<Parent>     parent   = std::nullopt;
    std::vector<unsigned int> children = {};
  };

  /// Adds the particles of a body with a closed shape, and the materials of their regions. What lies outside each, and
  /// so fills a hole, is still open. Throws if a coating would have a corner.
  template <int dim>
  void add_particles(const Body<dim> &body, std::vector<Particle<dim>> &particles, std::vector<MaterialId> &materials);
}
