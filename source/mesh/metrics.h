#pragma once

#include "base/array_pool.h"
#include "mesh/component_grid.h"
#include "mesh/stencil_geometry.h"
#include "mesh/tile.h"

#include <deal.II/base/aligned_vector.h>

namespace hime::internal
{
  /// The derivatives of a grid's map on one tile. They are fourth-order differences of the positions, so that the
  /// discrete gradient and Laplacian are exact for linear functions.
  template <int dim>
  class TilePositions
  {
  public:
    TilePositions(const ComponentGrid<dim> &grid, const Tile<dim> &tile);

    /// Row k is ∇r_k. The point must be within one of the tile's own, and two clear of an overlapping edge.
    Tensor<2, dim> index_gradients(int offset) const;

    Tensor<1, dim> second_derivative(int offset, unsigned int k, unsigned int l) const;

    /// The volume of a cell, with the sign of the grid's orientation.
    double jacobian(int offset) const;

  private:
    Tensor<1, dim> first_derivative(int offset, unsigned int k) const;
    Tensor<2, dim> tangents(int offset) const;

    Index<dim>                  strides;
    std::vector<Tensor<1, dim>> positions;
  };

  /// The rows ∇r_k at the points of some spans of a tile. A Cartesian tile stores them once.
  template <int dim>
  class IndexGradients
  {
  public:
    IndexGradients() = default;
    IndexGradients(const ComponentGrid<dim> &grid, const Tile<dim> &tile, const std::vector<Span> &spans);

    const Tensor<2, dim> &operator[](const int offset) const { return values[values.size() > 1 ? offset : 0]; }

  private:
    std::vector<Tensor<2, dim>> values;
  };

  /// The coefficients of the Laplacian on one tile, and on the first line of its halo.
  template <int dim>
  class Metrics
  {
  public:
    Metrics() = default;
    Metrics(const ComponentGrid<dim> &grid, const Tile<dim> &tile, bool with_frames);

    Metrics(Metrics &&) noexcept = default;

    StencilGeometry<dim> geometry;

  private:
    void find_laplacian(const ComponentGrid<dim> &grid, const Tile<dim> &tile);
    void find_stretch(const ComponentGrid<dim> &grid, const Tile<dim> &tile, bool with_rates);
    void find_frames(const ComponentGrid<dim> &grid, const Tile<dim> &tile);

    dealii::AlignedVector<typename StencilGeometry<dim>::Coefficient> coefficients;
    ArrayPool                                                         pool;
  };
}
