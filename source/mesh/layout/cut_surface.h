#pragma once

#include <hime/geometry/shape.h>

#include "mesh/layout/symmetry.h"

namespace hime::internal
{
  /// The part of a surface patch that lies on the kept side of the mirror planes.
  template <int dim>
  struct SurfacePart
  {
    /// Whether it runs all around in a direction.
    bool is_closed(const unsigned int direction) const
    {
      return patch->is_periodic(direction) && !mirrors[direction][0];
    }

    std::shared_ptr<const SurfacePatch<dim>> patch;

    /// For each parameter, its first and its last value, and the plane on which each lies, if any.
    std::array<std::array<double, 2>, dim - 1>                ends    = {};
    std::array<std::array<std::optional<Mirror>, 2>, dim - 1> mirrors = {};
  };

  /// The parts that are kept of a shape. A fitted grid can end on a plane only if the reflection just reverses one
  /// of its parameters. There is no list if a plane cuts a surface patch in any other way.
  template <int dim>
  std::optional<std::vector<SurfacePart<dim>>> cut_surface(const ClosedShape<dim> &shape, const Cuts &cuts);
}
