#include "base/huge_pages.h"
#include "scheme/workspace.h"

namespace hime::internal
{
  template <int dim>
  WorkspaceMemory::WorkspaceMemory(const Mesh<dim> &mesh)
  {
    std::ptrdiff_t length = 0, row = 0, line = 0;
    for (const unsigned int t : mesh.own_tiles)
    {
      length = std::max<std::ptrdiff_t>(length, mesh.tiles[t].length);
      row    = std::max<std::ptrdiff_t>(row, mesh.tiles[t].strides[1]);
      line   = std::max<std::ptrdiff_t>(line, mesh.tiles[t].strides[dim - 1]);
    }

    // A sweep needs only the lines around the one that it updates. So the arrays lie just that far apart, and each
    // writes over what the next has done with, which is still in the cache. What a sweep has not written may
    // be any number, or none.
    const std::ptrdiff_t              window     = staggered(2 * Tile<dim>::halo * line + 4 * row);
    const std::array<Components *, 6> along_tile = {
      {&arrays.V, &arrays.W, &arrays.U_t, &arrays.flux, &arrays.flux_t, &arrays.flux_tt}};
    windows.resize_fast(length + 3 * along_tile.size() * window);
    prefer_huge_pages(windows.data(), windows.size());
    windows.fill(0);
    for (std::size_t a = 0; a < along_tile.size(); ++a)
      *along_tile[a] = {&windows[3 * a * window], window};

    for (Components *array : {&arrays.drive.F, &arrays.drive.F_t, &arrays.drive.F_tt, &arrays.E_tt, &arrays.E_tttt,
                              &arrays.divergences, &arrays.across})
      *array = pool.allocate(3, row + max_simd_width);
    arrays.jumps = pool.allocate(12, line);
  }

  template WorkspaceMemory::WorkspaceMemory(const Mesh<2> &);
  template WorkspaceMemory::WorkspaceMemory(const Mesh<3> &);
}
