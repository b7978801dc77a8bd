#pragma once

#include "mesh/tile.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// The weights of a whole step, from the metrics of a stretched tile in a plain dielectric.
  template <int dim>
  StretchedStencil<dim> stretched_stencil(const Tile<dim> &tile, const TileState<dim> &state);
}
