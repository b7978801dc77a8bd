#include "base/simd/simd.h"
#include "monitor/sampling/sample_products.h"

#include <algorithm>

namespace hime::internal
{
  template <InstructionSet set>
  void add_products(const SampleProducts &products)
  {
    using Number = NumberFor<set>;

    // This much of the samples stays in the cache while the sums pass by.
    constexpr std::size_t stretch                                = 2048;
    const auto [size, n_samples, n_sums, samples, weights, sums] = products;
    for (std::size_t first = 0; first < size; first += stretch)
      for (std::size_t s = 0; s < n_sums; ++s)
        for (std::size_t i = first, end = std::min(size, first + stretch); i < end; i += width<Number>)
        {
          auto sum = load<Number>(sums + s * size + i);
          for (std::size_t j = 0; j < n_samples; ++j)
            sum += weights[s * SampleProducts::most_samples + j] * load<Number>(samples + j * size + i);
          store_at(sums + s * size + i, sum, static_cast<std::ptrdiff_t>(end - i));
        }
  }

  template void add_products<InstructionSet::HIME_INSTRUCTION_SET>(const SampleProducts &);
}
