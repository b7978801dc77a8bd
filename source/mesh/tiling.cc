#include "base/rules.h"
#include "mesh/tiling.h"

namespace hime::internal
{
  template <int dim>
  Tiling<dim>::Tiling(const ComponentGrid<dim> &grid, const Regions<dim> &regions, const Discretization &discretization)
  {
    std::size_t n_all = 1;
    for (unsigned int d = 0; d < dim; ++d)
    {
      const int                unit  = d == 0 ? max_simd_width : 1;
      const std::array<int, 4> parts = {
        {0, grid.stretches[d][0].lines, grid.size[d] - grid.stretches[d][1].lines, grid.size[d]}};
      for (unsigned int part = 0; part < 3; ++part)
        for (int size = parts[part + 1] - parts[part], count = count_blocks(grid, regions, discretization, d, size),
                 i = 0;
             i < count && size > 0; ++i)
          cuts[d].push_back(parts[part] + unit * static_cast<int>(std::lround(1. * i * size / count / unit)));
      n_blocks[d] = static_cast<int>(cuts[d].size());
      cuts[d].push_back(grid.size[d]);
      n_all *= n_blocks[d];
    }
    tiles.resize(n_all);
  }

  template <int dim>
  int Tiling<dim>::count_blocks(const ComponentGrid<dim> &grid, const Regions<dim> &regions,
                                const Discretization &discretization, const unsigned int direction, const int size)
  {
    const bool may_be_long = Rules(discretization.rules).has_long_rows();
    if (dim == 2)
    {
      // A large grid has enough tiles to share out, even if they are longer and so have less halo.
      constexpr int large   = 768;
      const int     usual   = direction == 0 ? 256 : 64;
      const int     longest = may_be_long && grid.is_cartesian && size > large ? 2 * usual : usual;
      return (size + longest - 1) / longest;
    }

    // In 3D a cut costs much memory for its halos, so a grid that is only somewhat too long stays whole.
    // Among poles or atoms, or with the dissipation of an absorber, long rows would overflow the cache. Tiles on an
    // interface must match those beyond it, and one around many bodies would have too much to send.
    const Discretization::Medium medium        = discretization.medium(regions.materials[grid.region]);
    const bool                   has_long_rows = may_be_long && regions.particles.empty() && !grid.has_absorber() &&
                               !grid.has_stretch() && medium.n_polarizations + medium.n_levels == 0 &&
                               grid.edges[dim - 1][0] != Edge::interface && grid.edges[dim - 1][1] != Edge::interface;
    const int usual = std::array{has_long_rows ? 192 : 96, 48, 64}[direction];

    // What mirrors leave of a small scene would be one tile, which two processes could not share.
    const bool is_halved =
      direction == dim - 1 && grid.is_cut != decltype(grid.is_cut){} && !grid.particle && size >= usual / 2;
    return std::max(is_halved ? 2 : 1, (size + usual / 2) / usual);
  }

  template class Tiling<2>;
  template class Tiling<3>;
}
