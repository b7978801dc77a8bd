#pragma once

#include "base/simd/simd.h"

namespace hime::internal
{
  /// The cells of a batch.
  constexpr int lanes = max_simd_width;

  /// Entry i of some lanes of a batch.
  template <typename Number>
  HIME_INLINE Number at(const double *values, const int i)
  {
    return load<Number>(values + i * lanes);
  }

  template <typename Number>
  HIME_INLINE void add_at(double *values, const int i, const Number &value)
  {
    store_at(values + i * lanes, at<Number>(values, i) + value);
  }

  /// Calls `function(batch, first lane)`.
  template <typename Number, typename Function>
  HIME_INLINE void for_each_lanes(const int n_batches, const Function &function)
  {
    for (std::ptrdiff_t batch = 0; batch < n_batches; ++batch)
      for (int lane = 0; lane < lanes; lane += width<Number>)
        function(batch, lane);
  }
}
