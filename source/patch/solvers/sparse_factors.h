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

  /// For the matrix of a patch in 2D, on one process. All three throw if the matrix is singular or too large.
  std::unique_ptr<SparseFactors> cholmod_factors(int size, std::vector<SparseFactors::Entry> entries);

  /// For one of a patch in 3D, whose solves wait for the memory. CHOLMOD finds the factors, which are then
  /// rounded. The first process brings the entries. Each brings the right side, and gets a term of the solution.
  std::unique_ptr<SparseFactors> rounded_factors(int size, std::vector<SparseFactors::Entry> entries,
                                                 const Processes &group);

  /// Shared among processes, each of which brings some entries. All solve together; the first brings the right side and
  /// gets the solution, and the others get zeros.
  std::unique_ptr<SparseFactors> mumps_factors(int size, std::vector<SparseFactors::Entry> entries,
                                               const Processes &group);
}
