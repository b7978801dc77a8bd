#pragma once

#include "monitor/modes/harmonic_inversion.h"

#include <optional>

namespace hime::internal
{
  /// Weights that fade a Fourier sum out within a few periods, and yet give it the value that it would reach in the
  /// end.
  ///
  /// Once only modes ring, the partial sums S_j after j lags differ from their limit by multiples of (λ μ)^j. Here λ is
  /// the factor by which a mode changes in a lag, and μ = exp(iω lag). If a polynomial with the coefficients a_j has
  /// all λ for roots, then Σ a_j μ^-j S_j is that limit times Σ a_j μ^-j.
  struct Taper
  {
    /// In samples.
    std::size_t length() const { return lag * (coefficients.size() - 1); }

    /// That of the sample that comes `count` after the start. The sum gains `phase` from one sample to the next.
    std::complex<double> weight(std::size_t count, double phase) const;

    /// In samples.
    std::size_t lag = 1;

    /// As it starts, it leaves a sum as it is.
    std::vector<double> coefficients = {1};
  };

  /// Fits a taper to the earlier part of some signals, and another to the later part. It returns the second if the two
  /// give the same Fourier sums, to a share of their size at each frequency.
  std::optional<Taper> find_taper(const Signals &signals, const std::vector<double> &omegas, double share);

  /// How long the signals at a frequency go on after the sample `first`, on average: the slope over ω of the transform
  /// of that part, over the size of the whole transform. The taper ends on the last sample.
  double lingering_time(const Signals &signals, std::size_t first, const Taper &taper, double omega);
}
