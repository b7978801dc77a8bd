#pragma once

#include <cstddef>

namespace hime::internal
{
  /// The centred first difference of order 2 or 4, for a spacing of 1. `u(j)` is the value at the offset j from the
  /// point, and neighbours lie `stride` apart.
  template <typename Function>
  double first_difference(const Function &u, const std::ptrdiff_t stride, const unsigned int order)
  {
    const double nearest = u(stride) - u(-stride);
    return order == 2 ? nearest / 2 : 2. / 3 * nearest - 1. / 12 * (u(2 * stride) - u(-2 * stride));
  }
}
