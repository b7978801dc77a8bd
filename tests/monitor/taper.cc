#include "monitor/modes/taper.h"
#include "support/support.h"

#include <random>

namespace hime::test
{
  namespace
  {
    constexpr double                        sample_interval = 0.2;
    const std::vector<std::complex<double>> slow_modes      = {{6, -1e-3}, {6.3, -1e-2}, {4, -0.05}};

    /// A static field and the modes, each with an amplitude that depends on the channel.
    double ringing_at(const std::size_t sample, const unsigned int channel)
    {
      double value = 0.3;
      for (std::size_t m = 0; m < slow_modes.size(); ++m)
        value +=
          std::pow(1. + channel, m) *
          std::exp(std::complex<double>(0, -sample_interval * static_cast<double>(sample)) * slow_modes[m]).real();
      return value;
    }
  }

  TEST(Taper, GivesAnyOtherSignalOfTheSameModesTheSumOfAGeometricSeries)
  {
    internal::Signals signals = {2, sample_interval};
    for (std::size_t sample = 0; sample < 100; ++sample)
      signals.values.insert(signals.values.end(), {ringing_at(sample, 0), ringing_at(sample, 1)});
    const std::vector<double> omegas = {5, 6, 6.3};
    const internal::Taper     taper  = internal::find_taper(signals, omegas, 1e-6).value_or(internal::Taper());

    for (const double omega : omegas)
    {
      const double               phase = omega * sample_interval;
      const std::complex<double> turn  = std::polar(1., phase);
      std::complex<double>       exact = 0.3 / (1. - turn), tapered = ringing_at(0, 2);
      for (std::size_t m = 0; m < slow_modes.size(); ++m)
      {
        const std::complex<double> ratio = std::exp(std::complex<double>(0, -sample_interval) * slow_modes[m]);
        exact += std::pow(3., m) / 2 * (1. / (1. - turn * ratio) + 1. / (1. - turn * std::conj(ratio)));
      }
      for (std::size_t sample = 1; sample <= taper.length(); ++sample)
        tapered += std::pow(turn, sample) * taper.weight(sample, phase) * ringing_at(sample, 2);
      EXPECT_LT(std::abs(tapered / exact - 1.), 1e-6) << omega;
    }
  }

  TEST(Taper, NoneIsFoundForNoiseOrForAnEcho)
  {
    std::mt19937                     dice(1);
    std::normal_distribution<double> normal;
    internal::Signals                noise = {1, sample_interval}, echo = noise;
    for (std::size_t sample = 0; sample < 200; ++sample)
    {
      noise.values.push_back(normal(dice));
      echo.values.push_back(ringing_at(sample, 0) + (sample > 160 ? 0.1 * ringing_at(sample - 160, 1) : 0));
    }
    EXPECT_FALSE(internal::find_taper(noise, {5, 6}, 1e-2));
    EXPECT_FALSE(internal::find_taper(echo, {5, 6}, 1e-2));
  }
}
