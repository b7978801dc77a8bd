#include "mesh/halo_rows.h"
#include "mesh/mesh.h"

namespace hime::internal
{
  namespace
  {
    /// A stretch of a tile's indices in one direction that comes from a single block.
    struct Segment
    {
      int   first, length, block, first_in_block;
      bool  is_reversed = false;
      Image image       = {};
    };

    template <int dim>
    std::vector<Segment> inner_segments(const ComponentGrid<dim> &grid, const Tiling<dim> &tiling,
                                        const Tile<dim> &tile, const unsigned int direction, const int width)
    {
      std::vector<Segment> segments;
      const int            size = grid.size[direction];
      for (int local = -width; local < tile.size[direction] + width; ++local)
      {
        const auto [index, is_reversed, image] = grid.fold(direction, tile.first[direction] + local);
        if (index < 0 || index >= size)
          continue;

        const int block = tiling.block_of(direction, index), in_block = index - tiling.cuts[direction][block];
        if (segments.empty() || in_block == 0 || is_reversed || segments.back().is_reversed)
          segments.push_back({local, 0, block, in_block, is_reversed, image});
        ++segments.back().length;
      }
      return segments;
    }

    template <int dim>
    std::vector<Segment> ghost_segments(const ComponentGrid<dim> &grid, const Tiling<dim> &tiling,
                                        const Tile<dim> &tile, const int n_ghosts)
    {
      const int block = tiling.block_of(dim - 1, tile.first[dim - 1]), end = tile.size[dim - 1];

      std::vector<Segment> segments;
      if (grid.has_face(0) && block == 0)
        segments.push_back({-n_ghosts, n_ghosts, block, -n_ghosts});
      if (grid.has_face(1) && block == tiling.n_blocks[dim - 1] - 1)
        segments.push_back({end, n_ghosts, block, end});
      return segments;
    }
  }

  template <int dim>
  std::vector<HaloRow> halo_rows(const Mesh<dim> &mesh, const Tile<dim> &tile, const HaloLines lines)
  {
    const int          n_ghosts = static_cast<int>(mesh.discretization.order) / 2;
    const Tiling<dim> &tiling   = mesh.tilings[tile.grid];

    std::array<std::vector<Segment>, dim> segments;
    Index<dim>                            n_segments;
    for (unsigned int d = 0; d < dim; ++d)
    {
      segments[d]   = lines == HaloLines::ghost && d == dim - 1
                        ? ghost_segments(mesh.grids[tile.grid], tiling, tile, n_ghosts)
                        : inner_segments(mesh.grids[tile.grid], tiling, tile, d, n_ghosts + 1);
      n_segments[d] = segments[d].size();
    }

    std::vector<HaloRow> rows;
    const auto           add_box = [&](const Index<dim> &choice)
    {
      Index<dim> to, from, extent, block;
      Image      image;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const Segment &segment = segments[d][choice[d]];
        std::tie(to[d], extent[d], block[d], from[d]) =
          std::tie(segment.first, segment.length, segment.block, segment.first_in_block);
        image *= segment.image;
      }
      if (!tiling.tile(block))
        return;
      const Tile<dim> &source = mesh.tiles[*tiling.tile(block)];
      if (&source == &tile && from == to)
        return;

      const int count = std::exchange(extent[0], 1);
      for_each_index(
        extent,
        [&](const Index<dim> &row) {
          rows.push_back({source.number, source.offset(plus(from, row)), tile.offset(plus(to, row)), count, image});
        });
    };
    for_each_index(n_segments, add_box);
    return rows;
  }

  template std::vector<HaloRow> halo_rows(const Mesh<2> &, const Tile<2> &, HaloLines);
  template std::vector<HaloRow> halo_rows(const Mesh<3> &, const Tile<3> &, HaloLines);
}
