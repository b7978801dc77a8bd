#pragma once

#include "base/simd/instruction_set.h"

#include <cstddef>

namespace hime::internal
{
  /// Some samples that follow each other in memory, and sums that do too, all of one size.
  struct SampleProducts
  {
    static constexpr std::size_t most_samples = 8;

    std::size_t size, n_samples, n_sums;

    /// Sum `s` gains sample `j` times weight `s * most_samples + j`.
    const double *samples, *weights;
    double       *sums;
  };

  /// Each value gains the samples in their order, so the result does not depend on how many come at once.
  template <InstructionSet set>
  void add_products(const SampleProducts &products);
}
