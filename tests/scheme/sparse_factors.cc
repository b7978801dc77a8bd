#include "base/parallel/processes.h"
#include "base/simd/instruction_set.h"
#include "patch/solvers/sparse_factors.h"

#include <gtest/gtest.h>

#include <random>

namespace hime
{
  namespace
  {
    using internal::SparseFactors;

    /// That of a screened Laplacian on a cube of points, whose rows and columns are multiplied by `scales`.
    std::vector<SparseFactors::Entry> screened_laplacian(const int n, const std::vector<double> &scales)
    {
      std::vector<SparseFactors::Entry> entries;
      for (int i = 0; i < n * n * n; ++i)
      {
        entries.push_back({i, i, 6.5 * scales[i] * scales[i]});
        for (const int stride : {1, n, n * n})
          if (i / stride % n + 1 < n)
            entries.push_back({i, i + stride, -scales[i] * scales[i + stride]});
      }
      return entries;
    }
  }

  TEST(RoundedFactors, SolveToAHundredTimesTheirAccuracyWhateverTheScalesOfTheUnknowns)
  {
    constexpr int                          n = 17, size = n * n * n;
    std::mt19937                           dice(1);
    std::uniform_real_distribution<double> between(-1, 1);
    std::vector<double>                    scales(size), exact(size), right_side(size);
    for (int i = 0; i < size; ++i)
    {
      scales[i] = std::pow(1e4, between(dice));
      exact[i]  = between(dice) / scales[i];
    }
    const auto entries = screened_laplacian(n, scales);
    for (const auto &[row, column, value] : entries)
    {
      right_side[row] += value * exact[column];
      right_side[column] += row == column ? 0 : value * exact[row];
    }

    for (const double accuracy : {1e-6, 1e-14})
    {
      const auto factors = internal::rounded_factors(size, entries, accuracy, internal::Processes(MPI_COMM_SELF));
      for (const InstructionSet set : available_instruction_sets())
      {
        use_instruction_set(set);
        std::vector<double> solution = right_side;
        factors->solve(solution.data());
        for (int i = 0; i < size; ++i)
          ASSERT_NEAR(scales[i] * solution[i], scales[i] * exact[i], 100 * accuracy) << name_of(set);
      }
    }
  }
}
