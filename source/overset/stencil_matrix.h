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
    StencilMatrix(const Mesh<dim> &mesh, const Donors<dim> &donors, const std::vector<DonorStencil<dim>> &rows);

    /// Its stencils point into its own arrays.
    StencilMatrix(const StencilMatrix &)            = delete;
    StencilMatrix &operator=(const StencilMatrix &) = delete;

    int n_rows() const { return stencils.n_rows; }

    /// For some components of `values`, less `subtracted` if that has data.
    void evaluate(const Components &values, const Components &subtracted, unsigned int n_components,
                  const Components &results) const;

  private:
    std::vector<int>                                   row_starts, columns;
    std::vector<double>                                weights;
    std::vector<typename FactoredStencils<dim>::Place> places;
    FactoredStencils<dim>                              stencils = {};

    /// On a patch, these take their place: where each cell starts, and the weights of its Gauss points.
    std::vector<std::pair<int, typename Donors<dim>::Weights>> in_cells;
    Index<dim>                                                 strides;
  };
}
