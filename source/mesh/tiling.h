#pragma once

#include <hime/base/components.h>
#include <hime/mesh/composite_grid.h>

#include "base/index_range.h"
#include "geometry/regions.h"
#include "mesh/component_grid.h"

#include <algorithm>

namespace hime::internal
{
  /// The division of a grid into blocks, each of which is a tile unless it lies in a hole.
  template <int dim>
  class Tiling
  {
  public:
    /// The cuts of a direction depend on that alone, so the tiles on the two sides of an interface match. A stretched
    /// absorber has tiles of its own.
    Tiling(const ComponentGrid<dim> &grid, const Regions<dim> &regions, const Discretization &discretization);

    static int count_blocks(const ComponentGrid<dim> &grid, const Regions<dim> &regions,
                            const Discretization &discretization, unsigned int direction, int size);

    int block_of(const unsigned int direction, const int index) const
    {
      const std::vector<int> &along = cuts[direction];
      return std::upper_bound(along.begin(), along.end(), index) - along.begin() - 1;
    }

    Index<dim> block_of(Index<dim> index) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        index[d] = block_of(d, index[d]);
      return index;
    }

    std::optional<unsigned int>       &tile(const Index<dim> &block) { return tiles[place(block)]; }
    const std::optional<unsigned int> &tile(const Index<dim> &block) const { return tiles[place(block)]; }

    Index<dim> n_blocks;

    /// For each direction, the first index of each block, and then the size of the grid.
    std::array<std::vector<int>, dim> cuts;

  private:
    std::size_t place(const Index<dim> &block) const
    {
      std::size_t result = 0;
      for (unsigned int d = dim; d-- > 0;)
        result = result * n_blocks[d] + block[d];
      return result;
    }

    std::vector<std::optional<unsigned int>> tiles;
  };
}
