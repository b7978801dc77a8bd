#include "overset/holes.h"
#include "overset/roles.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace hime::internal
{
  template <int dim>
  std::optional<std::pair<unsigned int, int>> discretization_point(const Overset::Coupling<dim> &coupling,
                                                                   const unsigned int grid, const Index<dim> &index)
  {
    const Mesh<dim> &mesh    = coupling.grid().mesh();
    const Index<dim> wrapped = mesh.grids[grid].wrap(index);
    const auto       t       = mesh.tile_at(grid, wrapped);
    if (!t || !coupling.roles().is_discretized(mesh.tiles[*t], mesh.tiles[*t].offset_in_grid(wrapped)))
      return std::nullopt;
    return std::pair(*t, mesh.tiles[*t].offset_in_grid(wrapped));
  }

  namespace
  {
    /// The cells of the holes in one grid, which are found by spreading from a cell to its neighbours.
    template <int dim>
    class CellSearch
    {
    public:
      CellSearch(const Overset::Coupling<dim> &coupling, const unsigned int g)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
        , g(g)
        , grid(mesh.grids[g])
        , below(static_cast<int>(mesh.discretization.order) / 2)
      {
      }

      /// A cell that the surface of a particle cuts.
      Index<dim> cell_at(const unsigned int particle) const
      {
        const Surface<dim> &surface = mesh.regions.particles[particle].surfaces.back();
        const Point<dim> point = mesh.symmetry.folded(surface.shape->patches()[0]->position({}, surface.offset)).point;
        const Point<dim> place =
          grid.map->index(grid.box.center() + shortest_way(mesh.regions.domain, grid.box.center(), point));
        Index<dim> cell;
        for (unsigned int d = 0; d < dim; ++d)
        {
          cell[d] = static_cast<int>(std::floor(place[d]));
          cell[d] = std::max(cell[d], grid.is_cut[d][0] ? 0 : cell[d]);
          cell[d] = std::min(cell[d], grid.is_cut[d][1] ? grid.size[d] - 2 : cell[d]);
        }
        return cell;
      }

      /// The number of the hole that has a cell, if one has been found.
      std::optional<std::size_t> owner(const Index<dim> &cell) const
      {
        const auto found = owners.find(grid.wrap(cell));
        return found != owners.end() ? found->second : std::nullopt;
      }

      Hole<dim> spread_from(const Index<dim> &seed, const std::size_t number)
      {
        Hole<dim>  hole  = {g};
        Index<dim> lower = seed, upper = seed;
        for (std::vector<Index<dim>> pending = {seed}; !pending.empty() && hole.is_enclosed;)
        {
          const Index<dim> cell = pending.back();
          pending.pop_back();
          hole.is_enclosed = is_inner(cell) && owner(cell).value_or(number) == number;
          if (!hole.is_enclosed || !owners.try_emplace(grid.wrap(cell)).second || !reaches_hole(cell))
            continue;

          owners[grid.wrap(cell)] = number;
          hole.cells.push_back(grid.wrap(cell));
          for (unsigned int d = 0; d < dim; ++d)
          {
            lower[d] = std::min(lower[d], cell[d]);
            upper[d] = std::max(upper[d], cell[d] + 1);
            for (const int step : {-1, 1})
              if (step < 0 ? !grid.is_cut[d][0] || cell[d] > 0 : !grid.is_cut[d][1] || cell[d] + 2 < grid.size[d])
                pending.emplace_back(cell)[d] += step;
          }
        }

        for (unsigned int d = 0; d < dim; ++d)
        {
          const int  last   = grid.size[d] - 1;
          const bool is_low = lower[d] <= below + 1, is_high = upper[d] >= last - below - 1;
          const bool joins_below = grid.is_cut[d][0] && is_low, joins_above = grid.is_cut[d][1] && is_high;
          hole.has_phase = hole.has_phase || (grid.has_phase[d] && (is_low || is_high));
          hole.spans_period[axis_of<dim>(d)] =
            grid.is_periodic(d) ? upper[d] - lower[d] + 2 * (below + 1) >= grid.size[d] : joins_below && joins_above;
          if (joins_below)
            lower[d] = -upper[d];
          else if (joins_above)
            upper[d] = 2 * last - lower[d];
          if (joins_below || joins_above)
            hole.mirrors.push_back(*mesh.symmetry.across(axis_of<dim>(d)));
        }
        hole.box = {grid.position(lower), grid.position(upper)};
        for (Mirror &mirror : hole.mirrors)
          mirror.place = hole.box.center()[mirror.axis];
        return hole;
      }

    private:
      /// Whether it lies on the grid, and not on an edge that overlaps.
      bool is_inner(const Index<dim> &cell) const
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (!grid.is_periodic(d) && (cell[d] < 0 || cell[d] + 1 >= grid.size[d]))
            return false;
        return true;
      }

      bool reaches_hole(const Index<dim> &cell) const
      {
        const auto corner = discretization_point<dim>(coupling, g, cell);
        if (!corner)
          return true;

        // The halo of a tile is as deep as the rule reaches.
        const Tile<dim> &tile = mesh.tiles[corner->first];
        Index<dim>       end  = filled<dim>(below + 2);
        end[0]                = 1 - below;
        bool reaches          = false;
        for_each_index(filled<dim>(-below), end,
                       [&](const Index<dim> &row)
                       {
                         const int first = corner->second + tile.offset(row) - tile.origin;
                         reaches         = reaches || !coupling.roles().are_discretized(tile, first, 2 * below + 2);
                       });
        return reaches;
      }

      const Overset::Coupling<dim> &coupling;
      const Mesh<dim>              &mesh;
      const unsigned int            g;
      const ComponentGrid<dim>     &grid;

      /// The rule of a cell starts this many points below its lower corner.
      const int below;

      /// For each cell that has been looked at.
      std::unordered_map<Index<dim>, std::optional<std::size_t>, boost::hash<Index<dim>>> owners;
    };
  }

  template <int dim>
  std::vector<Hole<dim>> find_holes(const Overset::Coupling<dim> &coupling, const std::vector<bool> &wanted)
  {
    const Mesh<dim>                        &mesh = coupling.grid().mesh();
    std::vector<Hole<dim>>                  holes;
    std::map<unsigned int, CellSearch<dim>> searches;

    // First the wanted particles open their holes, and then all particles join those in which they lie.
    for (const bool opens : {true, false})
      for (unsigned int particle = 0; particle < wanted.size(); ++particle)
      {
        const unsigned int region = mesh.regions.particles[particle].surfaces.back().outside;
        if (mesh.regions.is_conductor(region) || !mesh.cuts_of(particle))
          continue;
        const unsigned int g = mesh.grids_of_regions[region].back();
        if (opens ? !wanted[particle] : searches.count(g) == 0)
          continue;

        CellSearch<dim> &search = searches.try_emplace(g, coupling, g).first->second;
        const Index<dim> seed   = search.cell_at(particle);
        if (const auto owner = search.owner(seed); owner && !opens)
          holes[*owner].particles.push_back(particle);
        else if (!owner && opens)
          holes.push_back(search.spread_from(seed, holes.size()));
      }
    return holes;
  }

  template std::vector<Hole<2>> find_holes(const Overset::Coupling<2> &, const std::vector<bool> &);
  template std::vector<Hole<3>> find_holes(const Overset::Coupling<3> &, const std::vector<bool> &);
  template std::optional<std::pair<unsigned int, int>> discretization_point<2>(const Overset::Coupling<2> &,
                                                                               unsigned int, const Index<2> &);
  template std::optional<std::pair<unsigned int, int>> discretization_point<3>(const Overset::Coupling<3> &,
                                                                               unsigned int, const Index<3> &);
}
