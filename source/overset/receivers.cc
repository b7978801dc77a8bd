#include "input/subjects.h"
#include "input/text.h"
#include "overset/receivers.h"

#include <boost/container_hash/hash.hpp>

#include <numeric>
#include <unordered_map>

namespace hime::internal
{
  namespace
  {
    /// The offsets in a tile of the points that may be receivers.
    template <int dim>
    std::vector<int> candidates(const Mesh<dim> &mesh, const Roles<dim> &roles, const unsigned int t,
                                const Receivers kind)
    {
      const Tile<dim>          &tile = mesh.tiles[t];
      const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
      if (kind == Receivers::overlap && grid.is_cartesian)
        return {};

      // In 3D the overlaps hold much of the grids, and every other normal line in each direction damps them enough.
      const auto is_sampled = [&](const int offset)
      {
        const Index<dim> index = grid.wrap(tile.grid_index(offset));
        return dim == 2 || (index[0] % 2 == 0 && index[1] % 2 == 0);
      };

      // Ghost lines are set by other means, and the lines that decide on them are left alone.
      const int  margin  = kind == Receivers::overlap ? tile.halo : 0;
      const auto offsets = [&](const std::vector<Span> &spans)
      {
        std::vector<int> result;
        for (const Span &span : spans)
        {
          const int line = tile.first[dim - 1] + span.line;
          if ((grid.has_face(0) && line < margin) || (grid.has_face(1) && line >= grid.size[dim - 1] - margin))
            continue;
          for (int offset = span.begin; offset < span.begin + span.count; ++offset)
            if (kind == Receivers::overlap ? roles.is_discretized(tile, offset) && is_sampled(offset)
                                           : !roles.is_discretized(tile, offset))
              result.push_back(offset);
        }
        return result;
      };

      const TileSpans &spans = roles.spans[t];
      if (kind != Receivers::outer_fringe)
        return offsets(kind == Receivers::inner_fringe ? spans.near : spans.reached);
      const std::vector<int> all = offsets(spans.reached), near = offsets(spans.near);
      std::vector<int>       outer;
      std::set_difference(all.begin(), all.end(), near.begin(), near.end(), std::back_inserter(outer));
      return outer;
    }

    template <int dim>
    std::optional<DonorStencil<dim>> find_donors(const Mesh<dim> &mesh, const Donors<dim> &donors, const unsigned int g,
                                                 const Index<dim> &index, const Receivers kind)
    {
      const ComponentGrid<dim> &grid    = mesh.grids[g];
      const Point<dim>          point   = grid.position(index);
      const bool                is_free = kind == Receivers::overlap;
      const auto                stencil = is_free ? donors.find_on_grids(point, grid.region, g, donors.width / 2 - 1)
                                                  : donors.find(point, grid.region, g, donors.width / 2);
      AssertThrow(stencil || is_free,
                  Fault(grid.particle ? mesh.regions.particles[*grid.particle].subject : Subjects::bodies,
                        "the grids do not overlap enough near ", coordinates(point), "; choose a smaller ",
                        Subjects::grid_spacing, "."));
      return stencil;
    }

    template <int dim>
    void sort_by_donors(ReceiverList<dim> &list)
    {
      std::vector<int> order(list.requests.size()), rows(order.size());
      std::iota(order.begin(), order.end(), 0);
      const auto key = [&](const int row)
      { return std::tuple(list.requests[row].batch(), list.requests[row].stencil.offset, row); };
      std::sort(order.begin(), order.end(), [&](const int a, const int b) { return key(a) < key(b); });

      std::vector<Request<dim>> sorted;
      sorted.reserve(order.size());
      for (const int row : order)
      {
        rows[row] = static_cast<int>(sorted.size());
        sorted.push_back(list.requests[row]);
      }
      list.requests = std::move(sorted);
      for (auto &target : list.targets)
        target.row = rows[target.row];
    }
  }

  template <int dim>
  std::map<std::pair<unsigned int, MaterialId>, ReceiverList<dim>>
  find_receivers(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors, const Receivers kind)
  {
    std::map<std::pair<unsigned int, MaterialId>, ReceiverList<dim>> lists;

    // For each index of the present grid: its list, its row, and how its value follows from that of the stencil.
    std::unordered_map<Index<dim>, std::tuple<ReceiverList<dim> *, int, Image>, boost::hash<Index<dim>>> rows;
    unsigned int                                                                                         grid = 0;
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim> &tile = mesh.tiles[t];
      if (std::exchange(grid, tile.grid) != tile.grid)
        rows.clear();
      for (const int offset : candidates(mesh, roles, t, kind))
      {
        const Index<dim> index = mesh.grids[grid].wrap(tile.grid_index(offset));
        auto             known = rows.find(index);
        if (known == rows.end())
        {
          const auto stencil = find_donors<dim>(mesh, donors, grid, index, kind);
          if (!stencil)
            continue;
          Assert(mesh.tiles[stencil->tile].material == tile.material,
                 dealii::ExcMessage("Interpolation never crosses an interface."));
          ReceiverList<dim> &list = lists[{mesh.tiles[stencil->tile].owner, tile.material}];
          known                   = rows.try_emplace(index, &list, list.requests.size(), stencil->image).first;

          // The tiles of a stratum share this stencil, but wake at different times.
          const ActiveTiles::Turn of_donor = mesh.tiles[stencil->tile].turn;
          list.requests.push_back({*stencil, mesh.grids[grid].particle ? std::max(of_donor, tile.turn) : of_donor});
        }
        auto [list, row, image] = known->second;
        list->targets.push_back(
          {tile.start + offset, row, image *= mesh.grids[grid].image_at(tile.grid_index(offset))});
      }
    }
    for (auto &[key, list] : lists)
      sort_by_donors(list);
    return lists;
  }

  template std::map<std::pair<unsigned int, MaterialId>, ReceiverList<2>>
  find_receivers(const Mesh<2> &, const Roles<2> &, const Donors<2> &, Receivers);
  template std::map<std::pair<unsigned int, MaterialId>, ReceiverList<3>>
  find_receivers(const Mesh<3> &, const Roles<3> &, const Donors<3> &, Receivers);
}
