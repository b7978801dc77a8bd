#include "overset/roles.h"

#include <cstring>

namespace hime::internal
{
  namespace
  {
    using Flag = unsigned char;

    /// A stencil, as the offset of each of its rows and how far that row reaches to either side.
    using Footprint = std::vector<std::pair<int, int>>;

    /// The points within `arm` along the axes, and those within `corner` in all directions that lie no further off
    /// than the root of `radius_squared`.
    template <int dim>
    Footprint footprint(const Tile<dim> &tile, const int arm, const int corner, const int radius_squared = 12)
    {
      Footprint  rows;
      const auto add = [&](const Index<dim - 1> &row)
      {
        int offset = 0, farthest = 0, n_off_axis = 0, squares = 0;
        for (unsigned int d = 1; d < dim; ++d)
        {
          offset += row[d - 1] * tile.strides[d];
          farthest = std::max(farthest, std::abs(row[d - 1]));
          n_off_axis += row[d - 1] != 0 ? 1 : 0;
          squares += row[d - 1] * row[d - 1];
        }
        if (farthest <= corner && squares <= radius_squared)
          rows.emplace_back(
            offset, farthest == 0 ? arm : std::min(corner, static_cast<int>(std::sqrt(radius_squared - squares))));
        else if (n_off_axis == 1)
          rows.emplace_back(offset, 0);
      };
      for_each_index(filled<dim - 1>(-arm), filled<dim - 1>(arm + 1), add);
      return rows;
    }

    /// The points within `margin` of a tile whose flag has a given value.
    template <int dim>
    std::vector<Span> find_spans(const Tile<dim> &tile, const int margin, const Flag *flags, const Flag value)
    {
      std::vector<Span> spans;
      Index<dim>        end = plus(tile.size, filled<dim>(margin));
      end[0]                = 1 - margin;
      const auto scan       = [&](const Index<dim> &local)
      {
        const Flag *next = flags + tile.offset(local), *last = next + tile.size[0] + 2 * margin;
        while ((next = std::find(next, last, value)) != last)
        {
          const Flag *begin = std::exchange(next, std::find(next, last, 1 - value));
          spans.push_back({static_cast<int>(begin - flags), static_cast<int>(next - begin), local[dim - 1]});
        }
      };
      for_each_index(filled<dim>(-margin), end, scan);
      return spans;
    }

    /// Sets the flags of all points in the stencils of `spans`.
    void mark(const std::vector<Span> &spans, const Footprint &rows, const int length, Flag *flags, const Flag value)
    {
      for (const Span &span : spans)
        for (const auto &[offset, reach] : rows)
          std::fill(flags + std::clamp(span.begin + offset - reach, 0, length),
                    flags + std::clamp(span.begin + span.count + offset + reach, 0, length), value);
    }

    template <int dim>
    std::vector<Span> dilate(const Tile<dim> &tile, const std::vector<Span> &spans, const Footprint &rows)
    {
      std::vector<Flag> flags(tile.length);
      mark(spans, rows, tile.length, flags.data(), 1);
      return find_spans(tile, tile.halo, flags.data(), 1);
    }

    template <int dim>
    void cut_holes(const Mesh<dim> &mesh, const Tile<dim> &tile, Flag *flags)
    {
      std::vector<Wall<dim>> walls = mesh.walls_near(tile);
      const Box<dim>         box   = mesh.bounding_box(tile);
      walls.erase(std::remove_if(walls.begin(), walls.end(),
                                 [&](const Wall<dim> &wall) { return wall(box.center()) > box.radius(); }),
                  walls.end());

      // A wall is a distance, so its value at one point settles its sign for some way around.
      std::vector<std::pair<Point<dim>, double>> known(walls.size());
      const auto                                 is_clear = [&](const Point<dim> &point)
      {
        for (std::size_t w = 0; w < walls.size(); ++w)
        {
          if (auto &[place, value] = known[w]; 1.1 * point.distance_square(place) >= value * value)
            known[w] = {point, walls[w](point)};
          if (known[w].second < 0)
            return false;
        }
        return true;
      };

      const auto cut = [&](const Index<dim> &local)
      {
        const ComponentGrid<dim> &grid  = mesh.grids[tile.grid];
        const Index<dim>          index = plus(tile.first, local);
        flags[tile.offset(local)]       = grid.covers(index) && (walls.empty() || is_clear(grid.position(index)));
      };
      for_each_index(tile.size, cut);
    }

    /// The last batch of a tile may have lanes without a cell.
    template <int dim>
    std::vector<Span> gauss_points(const Mesh<dim> &mesh, const Tile<dim> &tile)
    {
      const Patch<dim> &patch = mesh.patches[tile.patch.value()];
      const int         lanes = patch.lanes, batch = lanes * patch.points_of_cell();
      const int         count = std::count_if(patch.cells.begin(), patch.cells.end(),
                                              [&](const auto &cell) { return cell.tile == tile.number; });

      std::vector<Span> spans = {{0, count / lanes * batch, 0}};
      for (int offset = spans[0].count; offset < tile.length; offset += lanes)
        spans.push_back({offset, count % lanes, 0});
      return spans;
    }

    template <int dim>
    Footprint widest(const Mesh<dim> &mesh, const Tile<dim> &tile)
    {
      const int reach = static_cast<int>(mesh.discretization.order) / 2;
      if (!mesh.grids[tile.grid].is_cartesian)
        return footprint(tile, reach + 1, reach);

      // Mixed derivatives join two directions at a time.
      return mesh.discretization.medium(tile.material).is_neutral ? footprint(tile, reach + 1, 1)
                                                                  : footprint(tile, reach + 1, reach, 8);
    }

    template <int dim>
    Footprint nearest(const Mesh<dim> &mesh, const Tile<dim> &tile)
    {
      if (!mesh.grids[tile.grid].is_cartesian)
        return footprint(tile, 1, 1);
      return footprint(tile, 1, 1, mesh.discretization.medium(tile.material).is_neutral ? 1 : 2);
    }
  }

  template <int dim>
  const typename Roles<dim>::Flags &Roles<dim>::outside_holes(const Tile<dim> &tile) const
  {
    const auto [known, is_new] = known_outside.try_emplace(tile.number, tile.length);
    if (is_new)
      cut_holes(mesh, tile, known->second.data());
    return known->second;
  }

  template <int dim>
  const typename Roles<dim>::Flags &Roles<dim>::own_discretized(const Tile<dim> &tile) const
  {
    Flags &flags = known_own[tile.number];
    if (flags.empty())
    {
      flags = with_halo(tile, &Roles::outside_holes);
      mark(find_spans(tile, tile.halo, flags.data(), 0), widest(mesh, tile), tile.length, flags.data(), 0);
    }
    return flags;
  }

  template <int dim>
  typename Roles<dim>::Flags Roles<dim>::with_halo(const Tile<dim> &tile,
                                                   const Flags &(Roles::*own_flags)(const Tile<dim> &) const) const
  {
    Flags flags = (this->*own_flags)(tile);
    for (const HaloRow &row : halo_rows(mesh, tile, HaloLines::inner))
      std::copy_n(&(this->*own_flags)(mesh.tiles[row.source])[row.from], row.count, &flags[row.to]);

    for (const unsigned int side : {0, 1})
      if (const auto line = mesh.face_line(tile, side))
      {
        Flag *const          face   = &flags[tile.start_of_line(*line)];
        const std::ptrdiff_t stride = tile.strides[dim - 1];
        for (int ghost = 1; ghost <= tile.halo; ++ghost)
          std::copy_n(face, stride, face + (side == 0 ? -ghost : ghost) * stride);
      }
    return flags;
  }

  template <int dim>
  Roles<dim>::Roles(const Mesh<dim> &mesh)
    : spans(mesh.tiles.size())
    , mesh(mesh)
    , discretized(mesh.tiles.size())
  {
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim> &tile = mesh.tiles[t];

      spans[t].updated = find_spans(tile, 0, flags_of(tile), 1);
      spans[t].near    = dilate(tile, spans[t].updated, nearest(mesh, tile));
      spans[t].reached = dilate(tile, spans[t].updated, widest(mesh, tile));
      if (!mesh.grids[tile.grid].depth_in_outline)
        continue;

      // At the rim of a patch, a tile also extrapolates the ghost values that only its neighbours read.
      std::vector<Flag> flags(tile.length);
      mark(find_spans(tile, tile.halo, flags_of(tile), 1), widest(mesh, tile), tile.length, flags.data(), 1);
      std::vector<Span> needed = find_spans(tile, 0, flags.data(), 1);
      needed.insert(needed.end(), spans[t].reached.begin(), spans[t].reached.end());
      spans[t].reached = dilate(tile, needed, {{0, 0}});
    }
    for (const unsigned int t : mesh.own_patch_tiles)
      spans[t].updated = gauss_points(mesh, mesh.tiles[t]);
    known_outside.clear();
    known_own.clear();
  }

  template <int dim>
  bool Roles<dim>::is_cube_discretized(const Tile<dim> &tile, const int first, const int width) const
  {
    // The search for donors asks this very often, so a row is read as one word.
    std::uint64_t wanted = 0, common = ~wanted;
    std::memset(&wanted, 1, width);
    const Flag *const flags = flags_of(tile) + first;
    for (int k = 0; k < width; ++k)
      for (int j = 0; j < (dim == 3 ? width : 1); ++j)
      {
        std::uint64_t row;
        std::memcpy(&row, flags + k * tile.strides[dim - 1] + j * tile.strides[1], sizeof(row));
        common &= row;
      }
    return (common & wanted) == wanted;
  }

  template <int dim>
  std::vector<Span> along_axes(const Tile<dim> &tile, const std::vector<Span> &spans, const int reach)
  {
    return dilate(tile, spans, footprint(tile, reach, 0));
  }

  template std::vector<Span> along_axes(const Tile<2> &, const std::vector<Span> &, int);
  template std::vector<Span> along_axes(const Tile<3> &, const std::vector<Span> &, int);
  template class Roles<2>;
  template class Roles<3>;
}
