#include "scheme/boundary/far_edge.h"

namespace hime::internal
{
  template <int dim>
  void FarEdge<dim>::update(const unsigned int t, const TileState<dim> &state) const
  {
    const Tile<dim>          &tile = mesh.tiles[t];
    const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
    for (const int side : {0, 1})
      if (const int line = side * (grid.size[dim - 1] - 1) - tile.first[dim - 1];
          grid.is_stretched(dim - 1, side) && line >= 0 && line < tile.size[dim - 1])
      {
        const Row next = state.fields.part(tile.start_of_line(line), tile.strides[dim - 1]);
        for (unsigned int c = 0; c < next.n_components; ++c)
          std::fill_n(next.E_before[c], next.n_points, 0);
        for (unsigned int c = 0; c < next.n_components * state.medium.n_polarizations; ++c)
          std::fill_n(next.P_before[c], next.n_points, 0);
      }
  }

  template class FarEdge<2>;
  template class FarEdge<3>;
}
