#include "geometry/angles.h"
#include "monitor/modes/band_filter.h"

#include <cmath>

namespace hime::internal
{
  BandFilter::BandFilter(const Band &band, const double edge, const double decibels, const double interval)
    : center(band.center())
    , interval(interval)
    , stride(static_cast<std::size_t>(std::max(1., full_turn / (band.grown(edge).width() * interval))))
  {
    // This is a sinc under Kaiser's window, with his rules for the length and the shape.
    const int    half   = static_cast<int>(std::ceil((decibels - 8) / (2.285 * edge * interval) / 2));
    const double shape  = 0.1102 * (decibels - 8.7),
                 cutoff = std::min(full_turn / 2, (band.width() + edge) / 2 * interval);
    for (int i = -half; i <= half; ++i)
      taps.push_back((i == 0 ? cutoff : std::sin(cutoff * i) / i) * 2 / full_turn *
                     std::cyl_bessel_i(0, shape * std::sqrt(1 - std::pow(i / (half + 1.), 2))) /
                     std::cyl_bessel_i(0, shape));
  }

  std::complex<double> BandFilter::weight(const std::size_t value, const std::size_t sample) const
  {
    if (sample < first_sample(value) || sample >= first_sample(value) + length())
      return 0;
    return taps[sample - first_sample(value)] * std::polar(1., center * interval * static_cast<double>(sample));
  }

  std::complex<double> BandFilter::gain(const std::complex<double> omega) const
  {
    const std::complex<double> factor = std::exp(std::complex<double>(0, -interval) * (omega - center));
    std::complex<double>       sum    = 0;
    for (auto tap = taps.rbegin(); tap != taps.rend(); ++tap)
      sum = sum * factor + *tap;
    return sum;
  }

  std::complex<double> BandFilter::ratio(const std::complex<double> omega) const
  {
    return std::exp(std::complex<double>(0, -spacing()) * (omega - center));
  }

  std::complex<double> BandFilter::omega_of(const std::complex<double> ratio) const
  {
    return center + std::complex<double>(0, 1 / spacing()) * std::log(ratio);
  }
}
