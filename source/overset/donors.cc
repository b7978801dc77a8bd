#include "overset/donors.h"

namespace hime::internal
{
  template <int dim>
  Donors<dim>::Donors(const Mesh<dim> &mesh, const Roles<dim> &roles)
    : width(static_cast<int>(mesh.discretization.order) + 1)
    , mesh(mesh)
    , roles(roles)
  {
    std::vector<Box<dim>> boxes;
    for (const ComponentGrid<dim> &grid : mesh.grids)
      boxes.push_back(grid.box.grown(grid.smallest_hole / 4));
    grid_index = BoxIndex<dim>(boxes, mesh.regions.images);

    const auto length = [](const Index<dim> &shift)
    { return std::inner_product(shift.begin(), shift.end(), shift.begin(), 0); };
    for_each_index(filled<dim>(-width / 2), filled<dim>(width / 2 + 1),
                   [&](const Index<dim> &shift) { shifts.push_back(shift); });
    std::stable_sort(shifts.begin(), shifts.end(), [&](const auto &a, const auto &b) { return length(a) < length(b); });
  }

  template <int dim>
  std::optional<DonorStencil<dim>> Donors<dim>::try_stencil(const unsigned int g, const Point<dim> &index,
                                                            const Index<dim> &shift) const
  {
    const ComponentGrid<dim> &grid = mesh.grids[g];
    const int                 half = width / 2;

    Index<dim> center;
    Point<dim> place;
    for (unsigned int d = 0; d < dim; ++d)
    {
      if (!grid.is_periodic(d) && !(index[d] > -1 && index[d] < grid.size[d]))
        return std::nullopt;
      center[d] = static_cast<int>(std::lround(index[d])) + shift[d];
      if (!grid.is_periodic(d))
        center[d] = std::clamp(center[d], half, grid.size[d] - 1 - half);
      place[d] = index[d] - (center[d] - half);
    }

    center       = grid.wrap(center);
    const auto t = mesh.tile_at(g, center);
    if (!t)
      return std::nullopt;
    const Tile<dim> &tile = mesh.tiles[*t];
    for (unsigned int d = 0; d < dim; ++d)
      center[d] -= tile.first[d];
    if (!roles.is_discretized(tile, tile.offset(center)))
      return std::nullopt;

    const Index<dim> first    = plus(center, filled<dim>(-half));
    bool             is_whole = true;
    for_each_index(first, plus(first, filled<dim>(width)),
                   [&](const Index<dim> &local) { is_whole &= roles.is_discretized(tile, tile.offset(local)); });
    if (!is_whole)
      return std::nullopt;
    return DonorStencil<dim>{*t, tile.offset(first), place};
  }

  template <int dim>
  std::optional<DonorStencil<dim>> Donors<dim>::find(const Point<dim> &point, const unsigned int region,
                                                     const std::optional<unsigned int> receiver,
                                                     const int                         largest_shift) const
  {
    const Tensor<1, dim> wrapping = mesh.regions.wrapping_shift(point);
    const Point<dim>     wrapped  = point + wrapping;

    std::vector<std::pair<unsigned int, Point<dim>>> candidates;
    for (const auto &[g, shift] : grid_index.meeting({wrapped, wrapped}))
      if (mesh.grids[g].region == region && (g != receiver || (wrapping - shift).norm() > mesh.regions.tolerance))
        candidates.emplace_back(g, mesh.grids[g].map->index(wrapped - shift));

    // A fitted grid is at least as fine as the Cartesian one that it overlaps.
    std::stable_partition(candidates.begin(), candidates.end(),
                          [&](const auto &candidate) { return !mesh.grids[candidate.first].is_cartesian; });

    const auto is_allowed = [&](const int step) { return std::abs(step) <= largest_shift; };
    for (const Index<dim> &shift : shifts)
      if (std::all_of(shift.begin(), shift.end(), is_allowed))
        for (const auto &[g, index] : candidates)
          if (const auto stencil = try_stencil(g, index, shift))
            return stencil;
    return std::nullopt;
  }

  template class Donors<2>;
  template class Donors<3>;
}
