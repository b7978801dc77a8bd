#pragma once

#include <memory>
#include <vector>

namespace hime::internal
{
  /// The factors of a sparse matrix that is symmetric and positive definite, from CHOLMOD.
  class SparseCholesky
  {
  public:
    /// Entries at the same place add up.
    struct Entry
    {
      int    row, column;
      double value;
    };

    /// `entries` are those on and above the diagonal. Throws if the matrix is singular or too large.
    SparseCholesky(int size, const std::vector<Entry> &entries);
    ~SparseCholesky();

    /// Returns the solution, which lasts until the next call.
    const double *solve(const std::vector<double> &right_side);

  private:
    struct State;
    std::unique_ptr<State> state;
  };
}
