#pragma once

#include <complex>
#include <vector>

namespace hime::internal
{
  /// The angular frequencies between two ends.
  struct Band
  {
    double lowest, highest;

    double center() const { return (lowest + highest) / 2; }
    double width() const { return highest - lowest; }
    Band   grown(const double margin) const { return {lowest - margin, highest + margin}; }
    bool   contains(const double omega) const { return omega >= lowest && omega <= highest; }
  };

  /// Keeps a band of a sampled signal, in as few complex values as that band needs. A filter only scales a mode, so
  /// these values hold the same complex frequencies as the signal.
  class BandFilter
  {
  public:
    /// From `edge` beyond the band on, it weakens waves by `decibels`. The samples lie `interval` apart.
    BandFilter(const Band &band, double edge, double decibels, double interval);

    /// The number of values that some samples complete.
    std::size_t n_values(const std::size_t n_samples) const
    {
      return n_samples < taps.size() ? 0 : (n_samples - taps.size()) / stride + 1;
    }

    /// The samples from `first_sample(value)` on, `length()` of them, count for a value.
    std::size_t first_sample(const std::size_t value) const { return value * stride; }
    std::size_t length() const { return taps.size(); }

    /// It is zero for all others.
    std::complex<double> weight(std::size_t value, std::size_t sample) const;

    /// The first value of the mode exp(-iωt), and the factor from each value to the next.
    std::complex<double> gain(std::complex<double> omega) const;
    std::complex<double> ratio(std::complex<double> omega) const;

    /// The mode that has such a ratio.
    std::complex<double> omega_of(std::complex<double> ratio) const;

    /// The time between two values.
    double spacing() const { return static_cast<double>(stride) * interval; }

  private:
    double              center, interval;
    std::size_t         stride;
    std::vector<double> taps;
  };
}
