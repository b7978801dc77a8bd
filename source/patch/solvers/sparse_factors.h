#pragma once

#include <memory>
#include <vector>

namespace hime::internal
{
  class Processes;

  /// The factors of a sparse matrix that is symmetric and positive definite.
  class SparseFactors
  {
  public:
    /// One on or above the diagonal. Entries at the same place add up.
    struct Entry
    {
      int    row, column;
      double value;
    };

    SparseFactors()                                 = default;
    SparseFactors(const SparseFactors &)            = delete;
    SparseFactors &operator=(const SparseFactors &) = delete;
    virtual ~SparseFactors()                        = default;

    /// Replaces a right side by the solution.
    virtual void solve(double *values) = 0;
  };

  /// CHOLMOD finds the factors, which are then rounded: no entry is off by more than `accuracy` times the diagonal one
  /// in its row. The first process brings the entries. Each brings the right side, and gets a term of the solution.
  /// Both functions throw if the matrix is singular or too large.
  std::unique_ptr<SparseFactors> rounded_factors(int size, std::vector<SparseFactors::Entry> entries, double accuracy,
                                                 const Processes &group);

  /// Shared among processes, each of which brings some entries. All solve together; the first brings the right side and
  /// gets the solution, and the others get zeros.
  std::unique_ptr<SparseFactors> mumps_factors(int size, std::vector<SparseFactors::Entry> entries,
                                               const Processes &group);
}
