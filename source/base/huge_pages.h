#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace hime::internal
{
  /// A stencil in 3D touches many pages. Call this before the values are first written. It is only advice, so a failure
  /// does no harm.
  inline void prefer_huge_pages([[maybe_unused]] double *const values, [[maybe_unused]] const std::size_t size)
  {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t(2) << 20;
    void                 *first     = values;
    std::size_t           bytes     = size * sizeof(double);
    if (std::align(huge_page, huge_page, first, bytes) != nullptr)
      madvise(first, bytes, MADV_HUGEPAGE);
#endif
  }
}
