#include "base/parallel/processes.h"
#include "patch/solvers/sparse_factors.h"

#include <dmumps_c.h>

namespace hime::internal
{
  namespace
  {
    class MumpsFactors final : public SparseFactors
    {
    public:
      explicit MumpsFactors(const Processes &group)
        : is_first(group.is_first())
      {
        // The matrix is definite, and the first process works too.
        state.sym          = 1;
        state.par          = 1;
        state.comm_fortran = MPI_Comm_c2f(group.communicator);
        run(Job::start);

        // It prints nothing, and each process brings its own entries.
        for (const int stream : {1, 2, 3})
          control(stream) = -1;
        control(18) = 3;
      }

      MumpsFactors(const MumpsFactors &)            = delete;
      MumpsFactors &operator=(const MumpsFactors &) = delete;

      ~MumpsFactors() override
      {
        state.job = static_cast<int>(Job::end);
        dmumps_c(&state);
      }

      void factorize(const int size, std::vector<Entry> entries)
      {
        std::vector<MUMPS_INT> rows, columns;
        std::vector<double>    values;
        for (const auto &[row, column, value] : std::exchange(entries, {}))
        {
          rows.push_back(row + 1);
          columns.push_back(column + 1);
          values.push_back(value);
        }
        state.n       = size;
        state.nnz_loc = static_cast<MUMPS_INT8>(values.size());
        state.irn_loc = rows.data();
        state.jcn_loc = columns.data();
        state.a_loc   = values.data();
        run(Job::analyze_and_factor);
      }

      void solve(double *const values) override
      {
        state.rhs = values;
        run(Job::solve);
        if (!is_first)
          std::fill_n(values, state.n, 0);
      }

    private:
      enum class Job
      {
        end                = -2,
        start              = -1,
        solve              = 3,
        analyze_and_factor = 4
      };

      /// By its number in the manual of MUMPS.
      MUMPS_INT &control(const int number) { return state.icntl[number - 1]; }

      /// All processes see the same status.
      void run(const Job job)
      {
        constexpr int no_memory = -13;
        state.job               = static_cast<int>(job);
        dmumps_c(&state);
        AssertThrow(state.infog[0] != no_memory, Error(out_of_memory));
        AssertThrow(state.infog[0] >= 0,
                    Error("The matrix of a patch could not be factored; MUMPS has the status ", state.infog[0], "."));
      }

      const bool     is_first;
      DMUMPS_STRUC_C state = {};
    };
  }

  std::unique_ptr<SparseFactors> mumps_factors(const int size, std::vector<SparseFactors::Entry> entries,
                                               const Processes &group)
  {
    group.check();
    auto factors = std::make_unique<MumpsFactors>(group);
    factors->factorize(size, std::move(entries));
    return factors;
  }
}
