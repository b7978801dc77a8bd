#include "base/parallel/processes.h"
#include "patch/sparse_factors.h"

#include <cholmod.h>

#include <array>

namespace hime::internal
{
  namespace
  {
    class CholmodFactors final : public SparseFactors
    {
    public:
      CholmodFactors() { cholmod_start(&common); }
      CholmodFactors(const CholmodFactors &)            = delete;
      CholmodFactors &operator=(const CholmodFactors &) = delete;

      ~CholmodFactors() override
      {
        for (cholmod_dense *&vector : vectors)
          cholmod_free_dense(&vector, &common);
        cholmod_free_factor(&factor, &common);
        cholmod_free_sparse(&matrix, &common);
        cholmod_free_triplet(&triplets, &common);
        cholmod_finish(&common);
      }

      void factorize(const int size, std::vector<Entry> entries, const bool has_large_blocks)
      {
        // The time goes into the solves, which are faster without the BLAS on the small blocks of a 2D mesh.
        common.supernodal = has_large_blocks ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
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
      }

      void solve(double *const values) override
      {
        auto &[given, solution, first_scratch, second_scratch] = vectors;
        std::copy_n(values, given->nrow, static_cast<double *>(given->x));
        cholmod_solve2(CHOLMOD_A, factor, given, nullptr, &solution, nullptr, &first_scratch, &second_scratch, &common);
        check();
        std::copy_n(static_cast<const double *>(solution->x), given->nrow, values);
      }

    private:
      void check() const
      {
        AssertThrow(common.status != CHOLMOD_OUT_OF_MEMORY, Error(out_of_memory));
        AssertThrow(common.status != CHOLMOD_TOO_LARGE,
                    Error("The matrix of a patch is too large for one process; run it on several, with mpirun."));
        AssertThrow(common.status == CHOLMOD_OK, Error("The matrix of a patch could not be factored."));
      }

      cholmod_common   common   = {};
      cholmod_triplet *triplets = nullptr;
      cholmod_sparse  *matrix   = nullptr;
      cholmod_factor  *factor   = nullptr;

      /// The right side, the solution, and two for the library's own use.
      std::array<cholmod_dense *, 4> vectors = {};
    };
  }

  std::unique_ptr<SparseFactors> cholmod_factors(const int size, std::vector<SparseFactors::Entry> entries,
                                                 const bool has_large_blocks)
  {
    auto factors = std::make_unique<CholmodFactors>();
    factors->factorize(size, std::move(entries), has_large_blocks);
    return factors;
  }
}
