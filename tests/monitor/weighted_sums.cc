#include "monitor/sampling/weighted_sums.h"
#include "support/support.h"

namespace hime::test
{
  TEST(WeightedSums, HoldAllSamplesWheneverTheyAreRead)
  {
    // The sizes fill neither a batch of lanes nor a stretch of the cache.
    for (const auto &[size, n_sums] : {std::pair(3U, 1U), {13U, 7U}, {2051U, 20U}})
    {
      internal::WeightedSums sums;
      sums.resize({{0, size}}, n_sums, Entry());
      std::vector<std::complex<double>> expected(std::size_t(size) * n_sums);
      for (int count = 1; count <= 30; ++count)
      {
        double *const sample = sums.begin_sample();
        for (unsigned int i = 0; i < size; ++i)
          sample[i] += std::sin(count + 0.1 * i);
        for (unsigned int s = 0; s < n_sums; ++s)
        {
          const std::complex<double> weight = std::polar(1., 0.3 * count * (s + 1));
          sums.add_sample_to(s, weight);
          for (unsigned int i = 0; i < size; ++i)
            expected[s * size + i] += weight * std::sin(count + 0.1 * i);
        }

        for (unsigned int s = 0; s < n_sums && count % 10 == 0; ++s)
        {
          const std::vector<std::complex<double>> values = sums.values(s, 2);
          for (unsigned int i = 0; i < size; ++i)
            ASSERT_LT(std::abs(values[i] - expected[s * size + i] - 2 * std::sin(count + 0.1 * i)), 1e-13);
        }
      }
    }
  }
}
