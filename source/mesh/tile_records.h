#pragma once

#include "mesh/mesh.h"

namespace hime::internal
{
  /// The values of a function on some of this process's tiles, with their halos, as the pieces of a checkpoint.
  template <int dim>
  std::vector<Archive::Piece> records_of(GridFunction &function, const Mesh<dim> &mesh,
                                         const std::vector<unsigned int> &tiles)
  {
    std::vector<Archive::Piece> pieces;
    for (const unsigned int t : tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; function.n_components(tile.material) > 0)
      {
        auto &rows = pieces.emplace_back(Archive::Piece{t, {}}).rows;
        for (unsigned int c = 0; c < function.n_components(tile.material) && tile.patch; ++c)
          rows.push_back({tile.part_of(function)[c], static_cast<std::size_t>(tile.length)});
        if (tile.patch)
          continue;

        Index<dim>        first = filled<dim>(-tile.halo), end = tile.end_of_halo();
        const std::size_t length = end[0] - first[0];
        end[0]                   = first[0] + 1;
        first[dim - 1]           = -tile.lines_beyond[0];
        end[dim - 1]             = tile.size[dim - 1] + tile.lines_beyond[1];
        for (unsigned int c = 0; c < function.n_components(tile.material); ++c)
          for_each_index(first, end,
                         [&](const Index<dim> &row) {
                           rows.push_back({tile.part_of(function)[c] + tile.offset(row), length});
                         });
      }
    return pieces;
  }
}
