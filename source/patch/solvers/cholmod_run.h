#pragma once

#include "patch/solvers/sparse_factors.h"

#include <cholmod.h>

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

    /// The factor has supernodes. Throws if the matrix is singular or too large.
    const cholmod_factor &factorize(int size, std::vector<SparseFactors::Entry> entries);

  private:
    void check() const;

    cholmod_common   common   = {};
    cholmod_triplet *triplets = nullptr;
    cholmod_sparse  *matrix   = nullptr;
    cholmod_factor  *factor   = nullptr;
  };
}
