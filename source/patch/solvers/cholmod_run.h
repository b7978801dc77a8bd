#pragma once

#include "patch/solvers/sparse_factors.h"

#include <cholmod.h>

#include <array>

namespace hime::internal
{
  /// Owns all that CHOLMOD allocates for one matrix.
  class CholmodRun
  {
  public:
    CholmodRun() { cholmod_start(&common); }
    CholmodRun(const CholmodRun &)            = delete;
    CholmodRun &operator=(const CholmodRun &) = delete;
    ~CholmodRun();

    /// `form` is CHOLMOD_SIMPLICIAL or CHOLMOD_SUPERNODAL. Throws if the matrix is singular or too large.
    const cholmod_factor &factorize(int size, std::vector<SparseFactors::Entry> entries, int form);

    /// Replaces a right side by the solution.
    void solve(double *values);

  private:
    void check() const;

    cholmod_common   common   = {};
    cholmod_triplet *triplets = nullptr;
    cholmod_sparse  *matrix   = nullptr;
    cholmod_factor  *factor   = nullptr;

    /// The right side, the solution, and two for the library's own use.
    std::array<cholmod_dense *, 4> vectors = {};
  };
}
