#pragma once

#include <hime/mesh/composite_grid.h>

#include "base/parallel/processes.h"
#include "mesh/partition/bundles.h"
#include "mesh/tile.h"

namespace hime::internal
{
  /// Makes a p4est forest with one tree for each tile, in which the bundles with one of the `chosen` owners stay
  /// together, and sets the owners of the tiles from that. The user index of a cell is the number of its tile.
  template <int dim>
  std::shared_ptr<const dealii::Triangulation<dim, dim>>
  distribute(std::vector<Tile<dim>> &tiles, const std::vector<Bundle<dim>> &bundles,
             const std::vector<unsigned int> &chosen, const Processes &processes);
}
