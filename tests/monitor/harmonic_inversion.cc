#include "monitor/modes/harmonic_inversion.h"
#include "support/support.h"

#include <random>

namespace hime::test
{
  namespace
  {
    /// Two signals of modes with the amplitudes 1 and 1/2, and a white noise.
    internal::Signals ringing(const std::vector<std::complex<double>> &omegas, const double noise,
                              const unsigned int seed)
    {
      std::mt19937                     dice(seed);
      std::normal_distribution<double> normal;
      internal::Signals                signals = {2, 0.1};
      for (int sample = 0; sample < 3000; ++sample)
        for (const double amplitude : {1., 0.5})
        {
          double value = noise * normal(dice);
          for (const std::complex<double> omega : omegas)
            value += amplitude * std::exp(std::complex<double>(0, -0.1 * sample) * omega).real();
          signals.values.push_back(value);
        }
      return signals;
    }
  }

  TEST(HarmonicInversion, FindsModesUnderNoiseAndSaysHowWell)
  {
    // The first two lie closer than a Fourier transform could tell apart, and the last lies outside the band.
    const std::vector<std::complex<double>> omegas = {{6, -1e-4}, {6.01, -2e-3}, {6.4, 3e-3}, {6.7, -0.02}, {9, 0}};
    for (unsigned int seed = 0; seed < 5; ++seed)
    {
      const std::vector<internal::Mode> modes = internal::find_modes(ringing(omegas, 1e-4, seed), {5.5, 7});
      ASSERT_EQ(modes.size(), 4U);
      for (std::size_t m = 0; m < modes.size(); ++m)
      {
        EXPECT_LT(std::abs(modes[m].omega - omegas[m]), 1e-5);
        EXPECT_LT(std::abs(modes[m].omega - omegas[m]), 30 * modes[m].uncertainty);
        EXPECT_LT(std::abs(modes[m].amplitudes[1] - 0.5), 1e-3);
      }
    }
  }

  TEST(HarmonicInversion, FindsNoneInNoiseAlone)
  {
    for (unsigned int seed = 0; seed < 20; ++seed)
      EXPECT_TRUE(internal::find_modes(ringing({}, 1, seed), {5.5, 7}).empty()) << seed;
  }
}
