#pragma once

#include <hime/mesh/composite_grid.h>

#include "mesh/tile.h"

namespace hime::internal
{
  /// A p4est forest with one tree for each tile. The grids lie side by side, each in its own index space.
  template <int dim>
  std::shared_ptr<const dealii::Triangulation<dim, dim>> triangulate(const std::vector<Tile<dim>> &tiles,
                                                                     MPI_Comm                      communicator);
}
