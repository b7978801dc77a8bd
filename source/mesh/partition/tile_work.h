#pragma once

#include <vector>

namespace hime::internal
{
  template <int dim>
  class Mesh;

  /// What one tile does for another in a step, or for itself.
  struct TileWork
  {
    unsigned int giver, taker;

    /// In points of a Cartesian grid in vacuum.
    double cost = 0;

    /// Those that travel if the two have different owners.
    double n_values = 0;
  };

  /// For all tiles of the grids, from samples of their points. The processes share the sampling, and all get the
  /// result.
  template <int dim>
  std::vector<TileWork> estimate_work(const Mesh<dim> &mesh);
}
