#include "mesh/halo.h"

namespace hime::internal
{
  namespace
  {
    /// A stretch of a tile's indices in one direction that comes from a single block.
    struct Segment
    {
      int  first, length, block, first_in_block;
      bool is_reversed = false;
    };

    template <int dim>
    std::vector<Segment> inner_segments(const ComponentGrid<dim> &grid, const Tiling<dim> &tiling,
                                        const Tile<dim> &tile, const unsigned int direction, const int width)
    {
      std::vector<Segment> segments;
      const int            size = grid.size[direction];
      for (int local = -width; local < tile.size[direction] + width; ++local)
      {
        const auto [index, is_reversed] = grid.fold(direction, tile.first[direction] + local);
        if (index < 0 || index >= size)
          continue;

        const int block = tiling.block_of(direction, index), in_block = index - tiling.cuts[direction][block];
        if (segments.empty() || in_block == 0 || is_reversed || segments.back().is_reversed)
          segments.push_back({local, 0, block, in_block, is_reversed});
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

    template <int dim>
    void add_mirrors(const ComponentGrid<dim> &grid, const Tile<dim> &tile,
                     std::array<std::vector<std::pair<int, int>>, 3> &rows)
    {
      for (unsigned int d = 0; d < dim; ++d)
        for (const int side : {0, 1})
          if (const int line = side * (grid.size[d] - 1) - tile.first[d];
              grid.edges[d][side] == Edge::mirror && line >= 0 && line < tile.size[d])
          {
            Index<dim> begin = {}, end = tile.size;
            std::tie(begin[d], end[d]) = std::pair(line, line + 1);
            const int count            = std::exchange(end[0], begin[0] + 1) - begin[0];
            for_each_index(begin, end,
                           [&](const Index<dim> &row)
                           { rows[axis_of<dim>(d)].emplace_back(tile.start + tile.offset(row), count); });
          }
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
      mirrors.resize(copies.size());
      const Tiling<dim> &tiling = tilings[tile.grid];
      if (lines == Lines::inner)
        add_mirrors(grids[tile.grid], tile, mirrors[tile.material]);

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
        Index<dim>   to, from, extent, block;
        unsigned int reversed = 0;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const Segment &segment = segments[d][choice[d]];
          std::tie(to[d], extent[d], block[d], from[d]) =
            std::tie(segment.first, segment.length, segment.block, segment.first_in_block);
          reversed |= segment.is_reversed ? 1 << axis_of<dim>(d) : 0;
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
                         copies[tile.material][reversed].push_back({source.start + source.offset(plus(from, row)),
                                                                    tile.start + tile.offset(plus(to, row)), count});
                       });
      };
      for_each_index(n_segments, add_box);
    }
  }

  template <typename Function>
  void HaloExchange::for_each_odd_row(const GridFunction &values, const Function &function) const
  {
    for (MaterialId material = 0; material < mirrors.size(); ++material)
      for (unsigned int c = 0; c < values.n_components(material); ++c)
        for (unsigned int axis = 0; axis < 3; ++axis)
          if (values.is_odd(c, axis))
            for (const auto &[first, count] : mirrors[material][axis])
              function(values.in(material)[c] + first, count);
  }

  double HaloExchange::largest_odd_value(const GridFunction &function) const
  {
    double largest = 0;
    for_each_odd_row(function,
                     [&](const double *row, const int count)
                     {
                       for (int i = 0; i < count; ++i)
                         largest = std::max(largest, std::abs(row[i]));
                     });
    return largest;
  }

  void HaloExchange::operator()(GridFunction &function) const
  {
    for_each_odd_row(function, [](double *row, const int count) { std::fill_n(row, count, 0); });

    for (MaterialId material = 0; material < copies.size(); ++material)
      for (unsigned int c = 0; c < function.n_components(material); ++c)
        for (unsigned int reversed = 0; reversed < copies[material].size(); ++reversed)
        {
          double sign = 1;
          for (unsigned int axis = 0; axis < 3; ++axis)
            sign *= ((reversed >> axis) & 1) != 0 && function.is_odd(c, axis) ? -1 : 1;

          double *const values = function.in(material)[c];
          for (const auto &[from, to, count] : copies[material][reversed])
            for (int i = 0; i < count; ++i)
              values[to + i] = sign * values[from + i];
        }
  }

  template HaloExchange::HaloExchange(const std::vector<ComponentGrid<2>> &, const std::vector<Tiling<2>> &,
                                      const std::vector<Tile<2>> &, unsigned int, Lines);
  template HaloExchange::HaloExchange(const std::vector<ComponentGrid<3>> &, const std::vector<Tiling<3>> &,
                                      const std::vector<Tile<3>> &, unsigned int, Lines);
}
