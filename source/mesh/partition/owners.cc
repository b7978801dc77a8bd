#include "mesh/layout/layout.h"
#include "mesh/mesh.h"
#include "mesh/partition.h"

#include <boost/pending/disjoint_sets.hpp>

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

    template <int dim>
    double cost_of(const Mesh<dim> &mesh, const Tile<dim> &tile)
    {
      const ComponentGrid<dim>    &grid   = mesh.grids[tile.grid];
      const Discretization::Medium medium = mesh.discretization.medium(tile.material);
      const std::vector<Wall<dim>> walls  = mesh.walls_near(tile);
      const int                    fringe = OverlapRules<dim>(mesh.discretization).fringe;

      const double matter =
        medium.n_polarizations + medium.n_levels == 0
          ? 0
          : PointCost::response + PointCost::polarization * medium.n_polarizations + PointCost::level * medium.n_levels;
      const double sweep = (grid.is_cartesian ? 1 : PointCost::fitted) + matter;

      // Multiples of irrational steps fill a box evenly.
      constexpr int               n_samples = 1000;
      const std::array<double, 3> steps     = {{0.8191725134, 0.6710436067, 0.5497004779}};

      double sum = 0;
      for (int i = 1; i <= n_samples; ++i)
      {
        Index<dim> index = tile.first;
        for (unsigned int d = 0; d < dim; ++d)
          index[d] += static_cast<int>(std::fmod(i * steps[d], 1) * tile.size[d]);
        if (const double depth = depth_of<dim>(grid, walls, index); depth >= fringe)
          sum += grid.absorbs(index) ? PointCost::absorbing + matter : sweep;
        else if (depth >= 0)
          sum +=
            PointCost::interpolated * (1 + (depth >= fringe - 1 || !medium.is_neutral ? medium.n_polarizations : 0) +
                                       (depth >= fringe - 1 ? medium.n_levels / 3. : 0));

        for (const unsigned int side : {0, 1})
          if (const auto line = mesh.face_line(tile, side))
          {
            index[dim - 1] = tile.first[dim - 1] + *line;
            if (depth_of<dim>(grid, walls, index) >= fringe)
              sum += (grid.edges[dim - 1][side] == Edge::boundary ? PointCost::open_end
                                                                  : PointCost::interface * (1 + matter / 2)) /
                     tile.size[dim - 1];
          }
      }
      return sum / n_samples * std::accumulate(tile.size.begin(), tile.size.end(), 1., std::multiplies<>());
    }

    /// Halves the processes, and divides the bundles in proportion across their longest extent. One that `wraps` around
    /// counts half, since it needs two cuts. So does x if there is a wave front, which reaches the two halves at
    /// different times.
    template <int dim, typename Iterator>
    void bisect(const Iterator begin, const Iterator end, const unsigned int n_processes, std::array<bool, dim> wraps,
                const bool has_front)
    {
      if (n_processes == 1 || end - begin < 2)
        return;

      Tensor<1, dim> mean, spread;
      double         total = 0;
      for (Iterator bundle = begin; bundle != end; ++bundle)
      {
        total += bundle->cost;
        mean += bundle->cost * bundle->center;
      }
      for (Iterator bundle = begin; bundle != end; ++bundle)
        for (unsigned int d = 0; d < dim; ++d)
          spread[d] += bundle->cost * std::pow(bundle->center[d] - mean[d] / total, 2) /
                       (wraps[d] || (d == 0 && has_front) ? 4 : 1);
      const unsigned int axis = std::max_element(&spread[0], &spread[0] + dim) - &spread[0];
      wraps[axis]             = false;

      const auto key = [axis](const Bundle<dim> &bundle)
      {
        return std::tuple(bundle.body_center[axis], bundle.body_center[(axis + 1) % dim],
                          bundle.body_center[(axis + 2) % dim], bundle.center[axis]);
      };
      std::stable_sort(begin, end, [&](const auto &a, const auto &b) { return key(a) < key(b); });

      const unsigned int n_lower = n_processes / 2;
      Iterator           middle  = begin;
      for (double rest = total * n_lower / n_processes; middle != end && rest > middle->cost / 2; ++middle)
        rest -= middle->cost;
      bisect<dim>(begin, middle, n_lower, wraps, has_front);
      bisect<dim>(middle, end, n_processes - n_lower, wraps, has_front);
    }

    template <int dim>
    std::vector<std::vector<unsigned int>> bundles(const Mesh<dim> &mesh)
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
    std::vector<double> tile_costs(mesh.tiles.size());
    for (unsigned int t = mesh.processes.rank; t < mesh.tiles.size() && n_processes > 1; t += mesh.processes.count)
      tile_costs[t] = cost_of(mesh, mesh.tiles[t]);
    mesh.processes.sum(tile_costs.data(), tile_costs.size());

    std::vector<Bundle<dim>> result;
    for (const std::vector<unsigned int> &tiles : bundles(mesh))
    {
      Bundle<dim> &bundle = result.emplace_back(Bundle<dim>{tiles});
      for (const unsigned int t : tiles)
        bundle.cost += tile_costs[t];

      const Tile<dim>          &tile   = mesh.tiles[tiles.front()];
      const ComponentGrid<dim> &grid   = mesh.grids[tile.grid];
      Index<dim>                middle = tile.first;
      for (unsigned int d = 0; d < dim; ++d)
        middle[d] += tile.size[d] / 2;
      bundle.center = grid.position(middle);
      bundle.body_center =
        grid.is_cartesian ? bundle.center : mesh.regions.particles[grid.particle.value()].surfaces.back().box.center();
    }
    return result;
  }

  template <int dim>
  std::vector<Bundle<dim>> order_for(const unsigned int n_processes, const Domain<dim> &domain,
                                     std::vector<Bundle<dim>> bundles)
  {
    std::array<bool, dim> wraps = {};
    for (unsigned int d = 0; d < dim; ++d)
      wraps[d] = domain.is_periodic(d);
    bisect<dim>(bundles.begin(), bundles.end(), n_processes, wraps, !has_open_sides(domain));
    return bundles;
  }

  template <int dim>
  void share_out_patches(std::vector<Patch<dim>> &patches, const unsigned int n_processes,
                         std::vector<Tile<dim>> &tiles)
  {
    const unsigned int n_filled =
      std::count_if(patches.begin(), patches.end(), [](const Patch<dim> &patch) { return !patch.cells.empty(); });
    std::vector<std::size_t> loads(n_processes);
    for (Patch<dim> &patch : patches)
      if (!patch.cells.empty())
      {
        // The layers of a turned patch meet in each mode, so all tiles over a part of its section stay together.
        const unsigned int n_parts = patch.tiles.size() / (patch.course.is_turned ? patch.course.n_layers() : 1);
        patch.n_owners             = dim == 2 ? 1 : std::clamp(n_processes / n_filled, 1U, n_parts);
        patch.first_owner          = std::min_element(loads.begin(), loads.end()) - loads.begin();
        for (unsigned int i = 0; i < patch.n_owners; ++i)
          loads[patch.first_owner + i] += patch.cells.size();
        for (std::size_t t = 0; t < patch.tiles.size(); ++t)
          tiles[patch.tiles[t]].owner = patch.first_owner + t % n_parts * patch.n_owners / n_parts;
      }
  }

  template void                   share_out_patches(std::vector<Patch<2>> &, unsigned int, std::vector<Tile<2>> &);
  template void                   share_out_patches(std::vector<Patch<3>> &, unsigned int, std::vector<Tile<3>> &);
  template std::vector<Bundle<2>> weighed_bundles(const Mesh<2> &, unsigned int);
  template std::vector<Bundle<3>> weighed_bundles(const Mesh<3> &, unsigned int);
  template std::vector<Bundle<2>> order_for(unsigned int, const Domain<2> &, std::vector<Bundle<2>>);
  template std::vector<Bundle<3>> order_for(unsigned int, const Domain<3> &, std::vector<Bundle<3>>);
}
