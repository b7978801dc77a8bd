#include "mesh/mesh.h"
#include "mesh/partition/bundles.h"
#include "mesh/partition/tile_work.h"

#include <boost/pending/disjoint_sets.hpp>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    std::vector<std::vector<unsigned int>> joined_tiles(const Mesh<dim> &mesh)
    {
      boost::disjoint_sets_with_storage<> sets(mesh.tiles.size());
      for (const Tile<dim> &tile : mesh.tiles)
        if (const auto above = mesh.tile_above(tile))
          sets.union_set(tile.number, *above);

      std::map<unsigned int, std::vector<unsigned int>> members;
      for (const Tile<dim> &tile : mesh.tiles)
        members[sets.find_set(tile.number)].push_back(tile.number);

      std::vector<std::vector<unsigned int>> result;
      result.reserve(members.size());
      for (auto &[root, tiles] : members)
        result.push_back(std::move(tiles));
      return result;
    }
  }

  template <int dim>
  std::vector<Bundle<dim>> weighed_bundles(const Mesh<dim> &mesh, const unsigned int n_processes)
  {
    std::vector<Bundle<dim>>  result;
    std::vector<unsigned int> numbers(mesh.tiles.size());
    for (const std::vector<unsigned int> &tiles : joined_tiles(mesh))
    {
      for (const unsigned int t : tiles)
        numbers[t] = result.size();
      Bundle<dim> &bundle = result.emplace_back(Bundle<dim>{tiles});

      const Tile<dim>          &tile   = mesh.tiles[tiles.front()];
      const ComponentGrid<dim> &grid   = mesh.grids[tile.grid];
      Index<dim>                middle = tile.first;
      for (unsigned int d = 0; d < dim; ++d)
        middle[d] += tile.size[d] / 2;
      bundle.center = grid.position(middle);
      bundle.body_center =
        grid.is_cartesian ? bundle.center : mesh.regions.particles[grid.particle.value()].surfaces.back().box.center();
    }
    if (n_processes == 1)
      return result;

    for (const TileWork &work : estimate_work(mesh))
    {
      const unsigned int giver = numbers[work.giver], taker = numbers[work.taker];
      result[giver].cost += work.cost;
      if (giver != taker)
        result[taker].takes[giver] = result[giver].gives[taker] += work.n_values;
    }
    return result;
  }

  template std::vector<Bundle<2>> weighed_bundles(const Mesh<2> &, unsigned int);
  template std::vector<Bundle<3>> weighed_bundles(const Mesh<3> &, unsigned int);
}
