#include "base/parallel/processes.h"
#include "patch/solvers/cholmod_run.h"

namespace hime::internal
{
  CholmodRun::~CholmodRun()
  {
    for (cholmod_dense *&vector : vectors)
      cholmod_free_dense(&vector, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_free_triplet(&triplets, &common);
    cholmod_finish(&common);
  }

  const cholmod_factor &CholmodRun::factorize(const int size, std::vector<SparseFactors::Entry> entries, const int form)
  {
    common.supernodal = form;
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
    vectors[0] = cholmod_zeros(size, 1, CHOLMOD_REAL, &common);
    check();
    return *factor;
  }

  void CholmodRun::solve(double *const values)
  {
    auto &[given, solution, first_scratch, second_scratch] = vectors;
    std::copy_n(values, given->nrow, static_cast<double *>(given->x));
    cholmod_solve2(CHOLMOD_A, factor, given, nullptr, &solution, nullptr, &first_scratch, &second_scratch, &common);
    check();
    std::copy_n(static_cast<const double *>(solution->x), given->nrow, values);
  }

  void CholmodRun::check() const
  {
    AssertThrow(common.status != CHOLMOD_OUT_OF_MEMORY, Error(out_of_memory));
    AssertThrow(common.status != CHOLMOD_TOO_LARGE,
                Error("The matrix of a patch is too large for one process; run it on several, with mpirun."));
    AssertThrow(common.status == CHOLMOD_OK, Error("The matrix of a patch could not be factored."));
  }

  std::unique_ptr<SparseFactors> cholmod_factors(const int size, std::vector<SparseFactors::Entry> entries)
  {
    struct Factors final : SparseFactors
    {
      void solve(double *const values) override { run.solve(values); }

      CholmodRun run;
    };

    // The time goes into the solves, which are faster without the BLAS on the small blocks of a 2D mesh.
    auto factors = std::make_unique<Factors>();
    factors->run.factorize(size, std::move(entries), CHOLMOD_SIMPLICIAL);
    return factors;
  }
}
