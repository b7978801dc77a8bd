#pragma once

#include <cstddef>

namespace hime
{
  /// This is a view of equally long arrays that lie a fixed distance apart: `values[c][i]` is component `c` at point
  /// `i`.
  struct Components
  {
    double        *data   = nullptr;
    std::ptrdiff_t stride = 0;

    double *operator[](const unsigned int component) const { return data + component * stride; }

    /// Returns the same arrays, from `point` on.
    Components from(const std::ptrdiff_t point) const { return {data + (data != nullptr ? point : 0), stride}; }
  };

  /// No SIMD instruction handles more numbers than this. Arrays are readable this far beyond their end.
  constexpr int max_simd_width = 8;
}
