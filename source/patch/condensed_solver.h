#pragma once

#include "patch/skeleton.h"
#include "patch/sparse_cholesky.h"

#include <deal.II/lac/full_matrix.h>

#include <boost/container/static_vector.hpp>

#include <complex>

namespace hime::internal
{
  /// Solves with a matrix that is a sum over the cells. The inner unknowns of each cell are eliminated with dense
  /// matrices, a batch at a time, so only the skeleton is left to the sparse factors.
  class CondensedSolver
  {
  public:
    /// `cell_matrix` is called once for each cell. Its rows are the places of the cell's blocks.
    /// With a `phase` for a period in y the unknowns are complex, and their two parts lie side by side in the sparse
    /// factors.
    CondensedSolver(const CurlSpace &space, const std::function<dealii::FullMatrix<double>(unsigned int)> &cell_matrix,
                    std::optional<double> phase);

    /// The real part of a vector, and any imaginary one.
    using Parts = boost::container::static_vector<CurlSpace::Vector *, 2>;

    /// Replaces a right side by the solution.
    void solve(const Parts &parts);

  private:
    void condense(unsigned int cell, const dealii::FullMatrix<double> &matrix,
                  std::vector<SparseCholesky::Entry> &entries);

    /// From the unknown of the skeleton to that of the cell.
    std::complex<double> factor_of(const Skeleton::Link &link) const
    {
      return link.sign * (link.is_shifted ? shift : 1);
    }

    const CurlSpace           &space;
    const Skeleton             skeleton;
    const int                  n_parts;
    const std::complex<double> shift;

    /// Those of the inner and the outer unknowns in a batch, and of each link of the skeleton in a vector.
    std::vector<int>            inner_places, outer_places;
    std::vector<std::ptrdiff_t> link_places;

    CurlSpace::Vector             inverses, couplings;
    std::optional<SparseCholesky> factors;
    std::vector<double>           right_side;
  };
}
