#include "mesh/halo.h"

namespace hime::internal
{
  namespace
  {
    /// A stretch of a tile's indices in one direction that comes from a single block.
    struct Segment
    {
      int first, length, block, first_in_block;
    };

    template <int dim>
    std::vector<Segment> inner_segments(const ComponentGrid<dim> &grid, const Tiling<dim> &tiling,
                                        const Tile<dim> &tile, const unsigned int direction, const int width)
    {
      std::vector<Segment> segments;
      const int            size = grid.size[direction];
      for (int local = -width; local < tile.size[direction] + width; ++local)
      {
        int index = tile.first[direction] + local;
        if (grid.is_periodic(direction))
          index = (index % size + size) % size;
        else if (index < 0 || index >= size)
          continue;

        const int block = tiling.block_of(direction, index), in_block = index - tiling.cuts[direction][block];
        if (segments.empty() || in_block == 0)
          segments.push_back({local, 0, block, in_block});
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
  HaloExchange::HaloExchange(const std::vector<ComponentGrid<dim>> &grids, const std::vector<Tiling<dim>> &tilings,
                             const std::vector<Tile<dim>> &tiles, const unsigned int order, const Lines lines)
  {
    const int n_ghosts = static_cast<int>(order) / 2;
    for (const Tile<dim> &tile : tiles)
    {
      copies.resize(std::max<std::size_t>(copies.size(), tile.material + 1));
      const Tiling<dim> &tiling = tilings[tile.grid];

      std::array<std::vector<Segment>, dim> segments;
      Index<dim>                            n_segments;
      for (unsigned int d = 0; d < dim; ++d)
      {
        segments[d]   = lines == Lines::ghost && d == dim - 1
                          ? ghost_segments(grids[tile.grid], tiling, tile, n_ghosts)
                          : inner_segments(grids[tile.grid], tiling, tile, d, n_ghosts + 1);
        n_segments[d] = segments[d].size();
      }

      const auto add_box = [&](const Index<dim> &choice)
      {
        Index<dim> to, from, extent, block;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const Segment &segment = segments[d][choice[d]];
          std::tie(to[d], extent[d], block[d], from[d]) =
            std::tie(segment.first, segment.length, segment.block, segment.first_in_block);
        }
        if (!tiling.tile(block))
          return;
        const Tile<dim> &source = tiles[*tiling.tile(block)];
        if (&source == &tile && from == to)
          return;

        const int count = std::exchange(extent[0], 1);
        for_each_index(extent,
                       [&](const Index<dim> &row)
                       {
                         copies[tile.material].push_back({source.start + source.offset(plus(from, row)),
                                                          tile.start + tile.offset(plus(to, row)), count});
                       });
      };
      for_each_index(n_segments, add_box);
    }
  }

  void HaloExchange::operator()(GridFunction &function) const
  {
    for (MaterialId material = 0; material < copies.size(); ++material)
      for (unsigned int c = 0; c < function.n_components(material); ++c)
        (*this)(material, function.in(material)[c]);
  }

  template HaloExchange::HaloExchange(const std::vector<ComponentGrid<2>> &, const std::vector<Tiling<2>> &,
                                      const std::vector<Tile<2>> &, unsigned int, Lines);
  template HaloExchange::HaloExchange(const std::vector<ComponentGrid<3>> &, const std::vector<Tiling<3>> &,
                                      const std::vector<Tile<3>> &, unsigned int, Lines);
}
