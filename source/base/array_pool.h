#pragma once

#include <hime/base/components.h>

#include <deal.II/base/aligned_vector.h>

#include <list>

namespace hime::internal
{
  /// Owns arrays for kernels: zeroed, aligned, and with room for a SIMD access at their ends.
  class ArrayPool
  {
  public:
    Components allocate(const std::size_t n_components, const std::size_t length)
    {
      const std::size_t stride = (length / max_simd_width + 2) * max_simd_width;
      return {arrays.emplace_back(n_components * stride).data(), static_cast<std::ptrdiff_t>(stride)};
    }

  private:
    std::list<dealii::AlignedVector<double>> arrays;
  };
}
