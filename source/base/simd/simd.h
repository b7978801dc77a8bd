#pragma once

// What kernels need so that one formula serves `double` and SIMD batches.

#include <hime/base/components.h>

#include "base/simd/instruction_set.h"

#include <xsimd/xsimd.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#define HIME_INLINE inline __attribute__((always_inline))

namespace hime::internal
{
  /// The number type of a kernel file that is being compiled for `set`.
  template <InstructionSet set>
  using NumberFor = std::conditional_t<set == InstructionSet::scalar, double, xsimd::batch<double>>;

  template <typename Number>
  constexpr std::ptrdiff_t width = sizeof(Number) / sizeof(double);

  template <typename Number>
  HIME_INLINE Number load(const double *source)
  {
    if constexpr (width<Number> == 1)
      return *source;
    else
      return Number::load_unaligned(source);
  }

  template <typename Number>
  HIME_INLINE Number load(const float *source)
  {
    if constexpr (width<Number> == 1)
      return *source;
#ifdef __AVX512F__
    else if constexpr (width<Number> == 8)
      return _mm512_cvtps_pd(_mm256_loadu_ps(source));
#endif
#ifdef __AVX__
    // xsimd would convert one lane at a time.
    else if constexpr (width<Number> == 4)
      return _mm256_cvtps_pd(_mm_loadu_ps(source));
#endif
    else
      return Number::load_unaligned(source);
  }

  template <typename Number>
  HIME_INLINE Number load(const std::int16_t *source)
  {
    if constexpr (width<Number> == 1)
      return *source;
#ifdef __AVX512F__
    else if constexpr (width<Number> == 8)
      return _mm512_cvtepi32_pd(_mm256_cvtepi16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i *>(source))));
#endif
#ifdef __AVX__
    else if constexpr (width<Number> == 4)
      return _mm256_cvtepi32_pd(_mm_cvtepi16_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i *>(source))));
#endif
    else
      return Number::load_unaligned(source);
  }

  /// A sweep reads more arrays and planes at once than the processor can follow by itself. So each kernel asks for what
  /// it will soon read in each of them. The usual distance covers the wait for the shared cache.
  template <typename Value>
  HIME_INLINE void fetch_ahead(const Value *const place, const std::ptrdiff_t distance = 128)
  {
    __builtin_prefetch(place + distance, 0, 2);
  }

  /// The first `count` lanes of `value`, and then those of `rest`.
  template <typename Number>
  HIME_INLINE Number first_lanes(const Number &value, const std::ptrdiff_t count, [[maybe_unused]] const Number &rest)
  {
    static_assert(width<Number> <= max_simd_width);
    static constexpr std::array<double, max_simd_width> lanes = {{0, 1, 2, 3, 4, 5, 6, 7}};
    if constexpr (width<Number> == 1)
      return value;
    else
      return xsimd::select(load<Number>(lanes.data()) < Number(static_cast<double>(count)), value, rest);
  }

  /// Stores the first `count` lanes of `value`, or all of them if it has fewer.
  template <typename Number>
  HIME_INLINE void store_at(double *destination, const Number &value, const std::ptrdiff_t count = width<Number>)
  {
    if constexpr (width<Number> == 1)
      *destination = value;
    else if (count >= width<Number>)
      value.store_unaligned(destination);
    else
      first_lanes(value, count, load<Number>(destination)).store_unaligned(destination);
  }

  /// Stores those lanes of `value`, meant for `array + i` on, that fall from `begin` up to `end`.
  template <typename Number>
  HIME_INLINE void store_within(double *const array, const int i, const Number &value, const int begin, const int end)
  {
    if (i >= begin)
      store_at(array + i, value, end - i);
    else
      store_at(array + i, first_lanes(load<Number>(array + i), begin - i, value), end - i);
  }

  /// The place at or before `offset` from which loads are aligned. It goes back no further, since a sweep may spoil
  /// what lies between, and from the halo of a row that would reach into the row before.
  template <typename Number>
  HIME_INLINE int aligned(const int offset)
  {
    return offset & -static_cast<int>(std::min<std::ptrdiff_t>(width<Number>, 4));
  }

  template <int shift, typename Native, std::size_t... lane>
  HIME_INLINE Native shuffled(const Native &first, const Native &second, std::index_sequence<lane...> /*lanes*/)
  {
#ifdef __clang__
    return __builtin_shufflevector(first, second, (lane + shift)...);
#else
    return __builtin_shuffle(first, second, decltype(first < second){lane + shift...});
#endif
  }

  /// What a load would give that starts `shift` lanes into `first`, if `second` followed it in memory.
  template <int shift, typename Number>
  HIME_INLINE Number shifted(const Number &first, const Number &second)
  {
    if constexpr (width<Number> == 1)
      return shift == 0 ? first : second;
    else
      return shuffled<shift>(first.data, second.data, std::make_index_sequence<width<Number>>());
  }

  template <typename Number>
  HIME_INLINE double sum_of_lanes(const Number &value)
  {
    if constexpr (width<Number> == 1)
      return value;
    else
      return xsimd::hadd(value);
  }

  /// The same for each of several numbers. Three wide ones share their shuffles, and then need half as many.
  template <typename Number, std::size_t count>
  HIME_INLINE std::array<double, count> sums_of_lanes(const std::array<Number, count> &values)
  {
#ifdef __AVX512F__
    if constexpr (width<Number> == 8 && count == 3)
    {
      const auto &[a, b, c]  = values;
      const __m512d pairs_ab = _mm512_unpacklo_pd(a, b) + _mm512_unpackhi_pd(a, b),
                    pairs_c  = c.data + _mm512_unpackhi_pd(c, c);
      const __m512d halves   = _mm512_shuffle_f64x2(pairs_ab, pairs_c, _MM_SHUFFLE(2, 0, 2, 0)) +
                             _mm512_shuffle_f64x2(pairs_ab, pairs_c, _MM_SHUFFLE(3, 1, 3, 1));
      const __m512d wholes = halves + _mm512_shuffle_f64x2(halves, halves, _MM_SHUFFLE(2, 3, 0, 1));
      return {{wholes[0], wholes[1], wholes[4]}};
    }
#endif
    std::array<double, count> sums;
    for (std::size_t i = 0; i < count; ++i)
      sums[i] = sum_of_lanes(values[i]);
    return sums;
  }
}
