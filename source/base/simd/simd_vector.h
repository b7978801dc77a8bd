#pragma once

#include "base/simd/simd.h"

#include <array>

namespace hime::internal
{
  /// A vector of `n` components, for as many points as a `Number` has lanes.
  template <typename Number, int n>
  struct SimdVector
  {
    std::array<Number, n> values;

    /// The vector whose component `c` is `function(c)`.
    template <typename Function>
    static HIME_INLINE SimdVector from(const Function &function)
    {
      SimdVector result;
      for (int c = 0; c < n; ++c)
        result.values[c] = function(c);
      return result;
    }

    static HIME_INLINE SimdVector zero()
    {
      return from([](int) { return Number(0.); });
    }

    /// Components `first` and up, at `point`.
    static HIME_INLINE SimdVector load(const Components &source, const int point, const unsigned int first = 0)
    {
      return from([&](const int c) { return internal::load<Number>(source[first + c] + point); });
    }

    HIME_INLINE void store(const Components &destination, const int point, const int count,
                           const unsigned int first = 0) const
    {
      for (int c = 0; c < n; ++c)
        internal::store_at(destination[first + c] + point, values[c], count);
    }

    HIME_INLINE Number       &operator[](const int c) { return values[c]; }
    HIME_INLINE const Number &operator[](const int c) const { return values[c]; }

    friend HIME_INLINE SimdVector operator+(const SimdVector &a, const SimdVector &b)
    {
      return from([&](const int c) { return a[c] + b[c]; });
    }

    friend HIME_INLINE SimdVector operator-(const SimdVector &a, const SimdVector &b)
    {
      return from([&](const int c) { return a[c] - b[c]; });
    }

    friend HIME_INLINE SimdVector operator*(const Number &factor, const SimdVector &a)
    {
      return from([&](const int c) { return factor * a[c]; });
    }

    HIME_INLINE void operator+=(const SimdVector &other) { *this = *this + other; }
    HIME_INLINE void operator-=(const SimdVector &other) { *this = *this - other; }

    friend HIME_INLINE Number dot(const SimdVector &a, const SimdVector &b)
    {
      Number sum = a[0] * b[0];
      for (int c = 1; c < n; ++c)
        sum += a[c] * b[c];
      return sum;
    }
  };
}
