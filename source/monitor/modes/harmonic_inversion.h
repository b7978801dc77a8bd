#pragma once

#include "monitor/modes/band_filter.h"
#include "monitor/modes/complex_matrix.h"

namespace hime::internal
{
  /// Real signals that were sampled together, at even intervals from t = 0 on.
  struct Signals
  {
    std::size_t n_samples() const { return values.size() / n_channels; }

    Signals from(const std::size_t first) const
    {
      return {n_channels, interval, {values.begin() + static_cast<std::ptrdiff_t>(first * n_channels), values.end()}};
    }

    std::size_t n_channels;
    double      interval;

    /// Sample after sample.
    std::vector<double> values = {};
  };

  /// It adds Re(amplitude exp(-iωt)) to each signal.
  struct Mode
  {
    std::complex<double>              omega;
    std::vector<std::complex<double>> amplitudes;

    /// How far ω moves if the signals are cut short.
    double uncertainty;
  };

  /// Finds the modes in a band, by rising frequency. It leaves out those that change with the part of the signals that
  /// is looked at, as those do that only fit noise.
  ///
  /// The method is the matrix pencil. Shifting the signals in time maps the space of their modes onto itself, and the
  /// eigenvalues of that map are the factors by which the modes change. All signals count at once.
  std::vector<Mode> find_modes(const Signals &signals, const Band &band);

  /// Row k holds the weights that take, from the first values of a filter, the amplitude of the mode with ratio k.
  ComplexMatrix separating_weights(const std::vector<std::complex<double>> &ratios, int n_values);
}
