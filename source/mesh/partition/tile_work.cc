#include "mesh/halo_rows.h"
#include "mesh/layout/layout.h"
#include "mesh/mesh.h"
#include "mesh/partition/tile_work.h"

namespace hime::internal
{
  namespace
  {
    /// The time that a point takes in a step, over that on a Cartesian grid in vacuum, from profiles of 3D runs.
    namespace PointCost
    {
      constexpr double fitted = 4, interpolated = 6, interface = 5, open_end = 12, absorbing = 2.5;
      constexpr double response = 1, polarization = 2.5, level = 1.2;
    }

    /// By about how many cells a point lies within the part of its grid that is in use.
    template <int dim>
    double depth_of(const ComponentGrid<dim> &grid, const std::vector<Wall<dim>> &walls, const Index<dim> &index)
    {
      double depth = grid.depth_in_outline ? grid.depth_in_outline(index) : std::numeric_limits<double>::infinity();
      for (unsigned int d = 0; d < dim; ++d)
        for (const unsigned int side : {0, 1})
          if (grid.edges[d][side] == Edge::overlap)
            depth = std::min<double>(depth, side == 0 ? index[d] : grid.size[d] - 1 - index[d]);
      if (walls.empty())
        return depth;

      Index<dim> next = index;
      ++next[dim - 1];
      const Point<dim> point   = grid.position(index);
      const double     spacing = point.distance(grid.position(next));
      for (const Wall<dim> &wall : walls)
        depth = std::min(depth, wall(point) / spacing);
      return depth;
    }

    /// Guesses the tile from which a point would be interpolated, though no hole has been cut yet.
    template <int dim>
    class DonorTiles
    {
    public:
      explicit DonorTiles(const Mesh<dim> &mesh)
        : mesh(mesh)
        , least_depth(OverlapRules<dim>(mesh.discretization).fringe + 1)
      {
        std::vector<Box<dim>> boxes;
        boxes.reserve(mesh.grids.size());
        for (const ComponentGrid<dim> &grid : mesh.grids)
          boxes.push_back(grid.box);
        grids = BoxIndex<dim>(boxes, mesh.regions.images);
      }

      /// Fitted grids come first. It finds none in a patch, or beyond a mirror plane.
      std::optional<unsigned int> find(const unsigned int receiver, const Index<dim> &index) const
      {
        const Point<dim> point = mesh.regions.wrap(mesh.grids[receiver].position(index));
        const auto       hits  = grids.meeting({point, point});
        for (const bool is_cartesian : {false, true})
          for (const auto &[g, shift] : hits)
            if (g != receiver && mesh.grids[g].region == mesh.grids[receiver].region &&
                mesh.grids[g].is_cartesian == is_cartesian)
              if (const auto tile = tile_at(g, point - shift))
                return tile;
        return std::nullopt;
      }

    private:
      std::optional<unsigned int> tile_at(const unsigned int g, const Point<dim> &point) const
      {
        const ComponentGrid<dim> &grid  = mesh.grids[g];
        const Point<dim>          place = grid.map->index(point);
        Index<dim>                index;
        for (unsigned int d = 0; d < dim; ++d)
        {
          if (!(grid.is_periodic(d) ? std::isfinite(place[d]) : place[d] >= 0 && place[d] <= grid.size[d] - 1))
            return std::nullopt;
          index[d] = grid.fold(d, static_cast<int>(std::lround(place[d]))).index;
        }
        return depth_of<dim>(grid, {}, index) >= least_depth ? mesh.tile_at(g, index) : std::nullopt;
      }

      const Mesh<dim> &mesh;
      const int        least_depth;
      BoxIndex<dim>    grids;
    };

    /// All that is done for one tile, by the giver.
    template <int dim>
    std::map<unsigned int, TileWork> work_for(const Mesh<dim> &mesh, const DonorTiles<dim> &donors,
                                              const Tile<dim> &tile)
    {
      const ComponentGrid<dim>    &grid   = mesh.grids[tile.grid];
      const Discretization::Medium medium = mesh.discretization.medium(tile.material);
      const std::vector<Wall<dim>> walls  = mesh.walls_near(tile);
      const int                    fringe = OverlapRules<dim>(mesh.discretization).fringe;

      const double matter =
        medium.n_polarizations + medium.n_levels == 0
          ? 0
          : PointCost::response + PointCost::polarization * medium.n_polarizations + PointCost::level * medium.n_levels;
      const double sweep       = (grid.is_cartesian ? 1 : PointCost::fitted) + matter;
      const double all_vectors = 1 + medium.n_polarizations + medium.n_levels / 3.;

      std::map<unsigned int, TileWork> work;
      const auto                       by = [&](const unsigned int giver) -> TileWork                       &{
        return work.try_emplace(giver, TileWork{giver, tile.number}).first->second;
      };
      for (const HaloRow &row : halo_rows(mesh, tile, HaloLines::inner))
        by(row.source).n_values += 3 * all_vectors * row.count;

      // Multiples of irrational steps fill a box evenly.
      constexpr int               n_samples = 1000, lines_for_each_relaxed = dim == 3 ? 4 : 1;
      const std::array<double, 3> steps = {{0.8191725134, 0.6710436067, 0.5497004779}};
      const double share = std::accumulate(tile.size.begin(), tile.size.end(), 1. / n_samples, std::multiplies<>());
      const auto   interpolate = [&](const unsigned int giver, const double n_vectors)
      {
        by(giver).cost += share * n_vectors * PointCost::interpolated;
        by(giver).n_values += share * n_vectors * 3;
      };

      double &own = by(tile.number).cost;
      for (int i = 1; i <= n_samples; ++i)
      {
        Index<dim> index = tile.first;
        for (unsigned int d = 0; d < dim; ++d)
          index[d] += static_cast<int>(std::fmod(i * steps[d], 1) * tile.size[d]);
        if (const double depth = depth_of<dim>(grid, walls, index); depth >= fringe)
        {
          own += share * (grid.absorbs(index) ? PointCost::absorbing + matter : sweep);
          if (!grid.is_cartesian && i % lines_for_each_relaxed == 0)
            if (const auto giver = donors.find(tile.grid, index))
              interpolate(*giver, 1);
        }
        else if (depth >= 0)
          interpolate(donors.find(tile.grid, index).value_or(tile.number),
                      depth >= fringe - 1 ? all_vectors : (medium.is_neutral ? 1 : 2));

        for (const unsigned int side : {0, 1})
          if (const auto line = mesh.face_line(tile, side))
          {
            index[dim - 1] = tile.first[dim - 1] + *line;
            if (depth_of<dim>(grid, walls, index) >= fringe)
              own += share *
                     (grid.edges[dim - 1][side] == Edge::boundary ? PointCost::open_end
                                                                  : PointCost::interface * (1 + matter / 2)) /
                     tile.size[dim - 1];
          }
      }
      return work;
    }
  }

  template <int dim>
  std::vector<TileWork> estimate_work(const Mesh<dim> &mesh)
  {
    const DonorTiles<dim> donors(mesh);
    std::vector<TileWork> own;
    for (unsigned int t = mesh.processes.rank; t < mesh.tiles.size(); t += mesh.processes.count)
      for (const auto &[giver, work] : work_for(mesh, donors, mesh.tiles[t]))
        own.push_back(work);
    return mesh.processes.gather(own);
  }

  template std::vector<TileWork> estimate_work(const Mesh<2> &);
  template std::vector<TileWork> estimate_work(const Mesh<3> &);
}
