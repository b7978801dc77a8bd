#pragma once

#include "patch/skeleton.h"
#include "patch/sparse_cholesky.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  /// Solves with a matrix that is a sum over the cells. The inner unknowns of each cell are eliminated with dense
  /// matrices, a batch at a time, so only the skeleton is left to the sparse factors.
  class CondensedSolver
  {
  public:
    /// `cell_matrix` is called once for each cell. Its rows are the places of the cell's blocks.
    CondensedSolver(const CurlSpace &space, const std::function<dealii::FullMatrix<double>(unsigned int)> &cell_matrix);

    /// Replaces a right side by the solution.
    void solve(CurlSpace::Vector &values);

  private:
    void condense(unsigned int cell, const dealii::FullMatrix<double> &matrix,
                  std::vector<SparseCholesky::Entry> &entries);

    const CurlSpace &space;
    const Skeleton   skeleton;

    /// Those of the inner and the outer unknowns in a batch, and of each link of the skeleton in a vector.
    std::vector<int>            inner_places, outer_places;
    std::vector<std::ptrdiff_t> link_places;

    CurlSpace::Vector             inverses, couplings;
    std::optional<SparseCholesky> factors;
    std::vector<double>           right_side;
  };
}
