#pragma once

#include <hime/overset/coupling.h>

#include "geometry/regions.h"

#include <optional>

namespace hime::internal
{
  /// The part of a Cartesian grid that is not discretized, around one particle or several that lie close together.
  template <int dim>
  struct Hole
  {
    unsigned int grid;

    /// Those that lie in the region of the grid. Others may lie within them.
    std::vector<unsigned int> particles = {};

    /// Whether discretization points of the grid surround it. If not, it has run into the surface of the body in which
    /// the grid lies, and the members below are not complete.
    bool is_enclosed = true;

    /// The cells whose usual rule of integration reaches a point of the hole, by their lower corners.
    std::vector<Index<dim>> cells = {};

    /// Around these cells, as if the domain were not periodic.
    Box<dim> box = {};

    /// For each axis of space, whether it reaches around a period or nearly so.
    std::array<bool, dim> spans_period = {};

    /// The planes of symmetry at which it joins its own image. The box then holds both, but the cells and the particles
    /// are those that are kept.
    std::vector<Mirror> mirrors = {};

    /// Whether it lies across a side at which the field gains a phase, or so near one that a stencil does.
    bool has_phase = false;
  };

  /// The holes that hold any of the `wanted` particles. All processes find the same.
  template <int dim>
  std::vector<Hole<dim>> find_holes(const Overset::Coupling<dim> &coupling, const std::vector<bool> &wanted);

  /// The tile and the offset of a point of a grid, if it is a discretization point. The index may lie in another
  /// period.
  template <int dim>
  std::optional<std::pair<unsigned int, int>> discretization_point(const Overset::Coupling<dim> &coupling,
                                                                   unsigned int grid, const Index<dim> &index);
}
