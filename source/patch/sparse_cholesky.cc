#include "base/parallel/processes.h"
#include "patch/sparse_cholesky.h"

#include <cholmod.h>

namespace hime::internal
{
  struct SparseCholesky::State
  {
    State() { cholmod_start(&common); }
    State(const State &)            = delete;
    State &operator=(const State &) = delete;

    ~State()
    {
      for (cholmod_dense *&vector : vectors)
        cholmod_free_dense(&vector, &common);
      cholmod_free_factor(&factor, &common);
      cholmod_free_sparse(&matrix, &common);
      cholmod_free_triplet(&triplets, &common);
      cholmod_finish(&common);
    }

    void check() const
    {
      AssertThrow(common.status != CHOLMOD_OUT_OF_MEMORY && common.status != CHOLMOD_TOO_LARGE, Error(out_of_memory));
      AssertThrow(common.status == CHOLMOD_OK, Error("The matrix of a patch could not be factored."));
    }

    cholmod_common   common   = {};
    cholmod_triplet *triplets = nullptr;
    cholmod_sparse  *matrix   = nullptr;
    cholmod_factor  *factor   = nullptr;

    /// The right side, the solution, and two for the library's own use.
    std::array<cholmod_dense *, 4> vectors = {};
  };

  SparseCholesky::SparseCholesky(const int size, const std::vector<Entry> &entries)
    : state(std::make_unique<State>())
  {
    // The time goes into the solves, which are faster without the BLAS on such small blocks.
    cholmod_common *const common = &state->common;
    common->supernodal           = CHOLMOD_SIMPLICIAL;
    common->print                = 0;

    state->triplets = cholmod_allocate_triplet(size, size, entries.size(), 1, CHOLMOD_REAL, common);
    state->check();
    for (const auto &[row, column, value] : entries)
    {
      const std::size_t place                          = state->triplets->nnz++;
      static_cast<int *>(state->triplets->i)[place]    = row;
      static_cast<int *>(state->triplets->j)[place]    = column;
      static_cast<double *>(state->triplets->x)[place] = value;
    }

    state->matrix = cholmod_triplet_to_sparse(state->triplets, 0, common);
    state->check();
    cholmod_free_triplet(&state->triplets, common);
    state->factor = cholmod_analyze(state->matrix, common);
    state->check();
    cholmod_factorize(state->matrix, state->factor, common);
    state->check();
    cholmod_free_sparse(&state->matrix, common);
    state->vectors[0] = cholmod_zeros(size, 1, CHOLMOD_REAL, common);
    state->check();
  }

  SparseCholesky::~SparseCholesky() = default;

  const double *SparseCholesky::solve(const std::vector<double> &right_side)
  {
    auto &[given, solution, first_scratch, second_scratch] = state->vectors;
    AssertDimension(right_side.size(), given->nrow);
    std::copy(right_side.begin(), right_side.end(), static_cast<double *>(given->x));
    cholmod_solve2(CHOLMOD_A, state->factor, given, nullptr, &solution, nullptr, &first_scratch, &second_scratch,
                   &state->common);
    state->check();
    return static_cast<const double *>(solution->x);
  }
}
