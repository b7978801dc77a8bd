#pragma once

#include "overset/donors.h"
#include "overset/factored_stencils.h"

namespace hime::internal
{
  /// Donor stencils on one tile of this process, as a sparse matrix on the values of its material.
  template <int dim>
  class StencilMatrix
  {
  public:
    /// The rows must come by rising offset.
    StencilMatrix(const Mesh<dim> &mesh, const Donors<dim> &donors, const std::vector<DonorStencil<dim>> &rows);

    int n_rows() const { return static_cast<int>(on_grid.size() + in_cells.size()); }

    /// For some components of `values`.
    void evaluate(const Components &values, unsigned int n_components, const Components &results) const;

    /// The same for a sum. That is taken on the donors, in `scratch`, since they are far fewer than their weights.
    /// It uses the terms up.
    void evaluate_sum(std::vector<DonorTerm> &terms, unsigned int n_components, const Components &scratch,
                      const Components &results) const;

    /// What it needs for each component.
    std::size_t length_of_scratch() const
    {
      return on_grid.empty() ? 0 : slice() + all_stencils().reach() + 2 * max_simd_width;
    }

  private:
    using Stencil = typename FactoredStencils<dim>::Stencil;

    FactoredStencils<dim> all_stencils() const;

    /// So much of the tile at a time keeps the sums in the cache.
    int slice() const { return std::max(1 << 14, 12 * tile.strides[dim - 1]); }

    const Tile<dim> &tile;
    const int        width;

    /// With offsets in the tile.
    std::vector<Stencil> on_grid;
    std::vector<int>     lines;

    /// On a patch, these take their place: where each cell starts, and the weights of its Gauss points.
    std::vector<std::pair<int, typename Donors<dim>::Weights>> in_cells;
  };
}
