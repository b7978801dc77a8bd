#pragma once

#include "base/simd/instruction_set.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Divides a difference x by the stretching s of its direction: memory = decay memory + gain x, and
  /// x / s = x + memory. The arrays have a value for each place along that direction.
  struct Stretching
  {
    const double *decay, *gain;
  };

  /// Points of a tile, all of which absorb in the same directions. Local indices start at its first point.
  template <int dim>
  struct AbsorberBox
  {
    /// The offset of the first point in the tile.
    int                   begin;
    std::array<int, dim>  size;
    std::array<bool, dim> absorbs;

    /// At point i, and midway between it and the point before, for i from -1 to the size + 1.
    std::array<Stretching, dim> at_points, between;

    /// Of its own arrays, which hold these indices.
    std::array<int, dim> strides;

    /// For each direction that absorbs, from the first point. Array `4 c + 2 stage` has the memory between the points
    /// for component c, and the next one that at the points.
    std::array<Components, dim> memory;

    /// For each component, on the lines of the last index from the first: the incident wave at the levels before, at
    /// and after the present one.
    std::array<Components, 3> incident;
  };

  /// Writes the next level over the earlier one. `scratch` has room for three lines of the box's arrays, for each
  /// direction.
  template <InstructionSet set, int dim>
  void sweep_absorber(const TileState<dim> &tile, const AbsorberBox<dim> &box, const Components &scratch);
}
