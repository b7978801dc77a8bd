#pragma once

#include "base/simd/instruction_set.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Writes the next level over the earlier one at the discretization points of a tile. Returns the sum of the
  /// squares of the present E in and around the tile.
  template <InstructionSet set, int dim>
  double sweep(const TileState<dim> &tile, const Workspace &work);

  /// The same for a tile whose whole step is one stencil.
  template <InstructionSet set, int dim>
  double sweep_bulk(const TileState<dim> &tile, const Workspace &work);

  /// The same for a tile that has the weights of a stretched absorber.
  template <InstructionSet set, int dim>
  double sweep_stretched(const TileState<dim> &tile, const Workspace &work);
}
