#pragma once

#include <hime/base/components.h>

#include "base/index_range.h"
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
    explicit Tiling(const ComponentGrid<dim> &grid)
    {
      std::size_t n_all = 1;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const int                unit  = d == 0 ? max_simd_width : 1;
        const std::array<int, 4> parts = {
          {0, grid.stretches[d][0].lines, grid.size[d] - grid.stretches[d][1].lines, grid.size[d]}};
        for (unsigned int part = 0; part < 3; ++part)
          for (int size = parts[part + 1] - parts[part], count = count_blocks(grid, d, size), i = 0;
               i < count && size > 0; ++i)
            cuts[d].push_back(parts[part] + unit * static_cast<int>(std::lround(1. * i * size / count / unit)));
        n_blocks[d] = static_cast<int>(cuts[d].size());
        cuts[d].push_back(grid.size[d]);
        n_all *= n_blocks[d];
      }
      tiles.resize(n_all);
    }

    static int count_blocks(const ComponentGrid<dim> &grid, const unsigned int direction, const int size)
    {
      if (const int longest = direction == 0 ? 256 : 64; dim == 2)
        return (size + longest - 1) / longest;

      // In 3D a cut costs much memory for its halos, so a grid that is only somewhat too long stays whole.
      const int usual = std::array{96, 48, 64}[direction];

      // What mirrors leave of a small scene would be one tile, which two processes could not share.
      const bool is_halved =
        direction == dim - 1 && grid.is_cut != decltype(grid.is_cut){} && !grid.particle && size >= usual / 2;
      return std::max(is_halved ? 2 : 1, (size + usual / 2) / usual);
    }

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
