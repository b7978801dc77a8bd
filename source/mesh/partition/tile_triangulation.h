#pragma once

#include <hime/mesh/composite_grid.h>

#include "base/parallel/processes.h"
#include "mesh/partition.h"
#include "mesh/tile.h"

namespace hime::internal
{
  /// Makes a p4est forest with one tree for each tile, has it cut the row of bundles into stretches of equal cost,
  /// and sets the owners of the tiles. The user index of a cell is the number of its tile.
  template <int dim>
  std::shared_ptr<const dealii::Triangulation<dim, dim>>
  distribute(std::vector<Tile<dim>> &tiles, const std::vector<Bundle<dim>> &bundles, const Processes &processes);
}
