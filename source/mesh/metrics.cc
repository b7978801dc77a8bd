#include "mesh/metrics.h"

namespace hime::internal
{
  template <int dim>
  TilePositions<dim>::TilePositions(const ComponentGrid<dim> &grid, const Tile<dim> &tile)
    : strides(tile.strides)
    , positions(tile.length)
  {
    for_each_index(filled<dim>(-tile.halo), plus(tile.size, filled<dim>(tile.halo)),
                   [&](const Index<dim> &local)
                   { positions[tile.offset(local)] = grid.position(plus(tile.first, local)); });
  }

  template <int dim>
  Tensor<1, dim> TilePositions<dim>::first_derivative(const int offset, const unsigned int k) const
  {
    const Tensor<1, dim> *x = &positions[offset];
    const std::ptrdiff_t  s = strides[k];
    return (8. * (x[s] - x[-s]) - (x[2 * s] - x[-2 * s])) / 12.;
  }

  template <int dim>
  Tensor<1, dim> TilePositions<dim>::second_derivative(const int offset, const unsigned int k,
                                                       const unsigned int l) const
  {
    const Tensor<1, dim> *x = &positions[offset];
    const std::ptrdiff_t  s = strides[k];
    if (k == l)
      return (16. * ((x[s] - x[0]) + (x[-s] - x[0])) - ((x[2 * s] - x[0]) + (x[-2 * s] - x[0]))) / 12.;

    const auto across = [&](const int step) { return first_derivative(offset + step * strides[k], l); };
    return (8. * (across(1) - across(-1)) - (across(2) - across(-2))) / 12.;
  }

  template <int dim>
  Tensor<2, dim> TilePositions<dim>::index_gradients(const int offset) const
  {
    Tensor<2, dim> tangents;
    for (unsigned int k = 0; k < dim; ++k)
      tangents[k] = first_derivative(offset, k);
    return transpose(invert(tangents));
  }

  template <int dim>
  Metrics<dim>::Metrics(const ComponentGrid<dim> &grid, const Tile<dim> &tile)
  {
    geometry.strides = tile.strides;
    if (grid.is_cartesian)
    {
      for (unsigned int k = 0; k < dim; ++k)
        geometry.inverse_spacing[k] = 1 / grid.cartesian_step(k);
      return;
    }

    // Only the lines that a sweep reads have memory.
    const int first = tile.start_of_line(grid.edges[dim - 1][0] == Edge::overlap && tile.first[dim - 1] == 0 ? 1 : -1) /
                      max_simd_width * max_simd_width;
    const int last =
      tile.size[dim - 1] +
      (grid.edges[dim - 1][1] == Edge::overlap && tile.first[dim - 1] + tile.size[dim - 1] == grid.size[dim - 1] ? -1
                                                                                                                 : 1);
    const std::ptrdiff_t length =
      (tile.start_of_line(last) - first) / max_simd_width * max_simd_width + 2 * max_simd_width;
    coefficients.resize(first + (2 * dim + (grid.is_orthogonal ? 0 : 1)) * length);
    geometry.diagonal   = {coefficients.data(), length};
    geometry.drift      = {geometry.diagonal[dim], length};
    double *const mixed = grid.is_orthogonal ? nullptr : geometry.drift[dim];
    geometry.mixed      = mixed;

    const TilePositions<dim> positions(grid, tile);
    const auto               compute = [&](const Index<dim> &local)
    {
      const int i = tile.offset(local);
      if (i < first || local[dim - 1] >= last)
        return;
      const Tensor<2, dim> gradients = positions.index_gradients(i);

      Tensor<1, dim> curvature;
      for (unsigned int k = 0; k < dim; ++k)
      {
        geometry.diagonal[k][i] = gradients[k].norm_square();
        curvature += geometry.diagonal[k][i] * positions.second_derivative(i, k, k);
      }
      if (mixed != nullptr)
      {
        mixed[i] = 2 * (gradients[0] * gradients[1]);
        curvature += mixed[i] * positions.second_derivative(i, 0, 1);
      }
      for (unsigned int k = 0; k < dim; ++k)
        geometry.drift[k][i] = -(curvature * gradients[k]);
    };
    for_each_index(filled<dim>(-1), plus(tile.size, filled<dim>(1)), compute);
  }

  template class TilePositions<2>;
  template class TilePositions<3>;
  template class Metrics<2>;
  template class Metrics<3>;
}
