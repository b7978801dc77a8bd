#include "base/parallel/processes.h"
#include "patch/solvers/cholmod_run.h"

namespace hime::internal
{
  CholmodRun::~CholmodRun()
  {
    cholmod_free_factor(&factor, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_free_triplet(&triplets, &common);
    cholmod_finish(&common);
  }

  const cholmod_factor &CholmodRun::factorize(const int size, std::vector<SparseFactors::Entry> entries)
  {
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.print      = 0;

    triplets = cholmod_allocate_triplet(size, size, entries.size(), 1, CHOLMOD_REAL, &common);
    check();
    for (const auto &[row, column, value] : std::exchange(entries, {}))
    {
      const std::size_t place                   = triplets->nnz++;
      static_cast<int *>(triplets->i)[place]    = row;
      static_cast<int *>(triplets->j)[place]    = column;
      static_cast<double *>(triplets->x)[place] = value;
    }

    matrix = cholmod_triplet_to_sparse(triplets, 0, &common);
    check();
    cholmod_free_triplet(&triplets, &common);
    factor = cholmod_analyze(matrix, &common);
    check();
    cholmod_factorize(matrix, factor, &common);
    check();
    cholmod_free_sparse(&matrix, &common);
    return *factor;
  }

  void CholmodRun::check() const
  {
    AssertThrow(common.status != CHOLMOD_OUT_OF_MEMORY, Error(out_of_memory));
    AssertThrow(common.status != CHOLMOD_TOO_LARGE,
                Error("The matrix of a patch is too large for one process; run it on several, with mpirun."));
    AssertThrow(common.status == CHOLMOD_OK, Error("The matrix of a patch could not be factored."));
  }
}
