#pragma once

#include "excitation/band.h"

#include <functional>

namespace hime::internal
{
  /// With a Bloch vector, no wave travels below a cutoff, and one just above it grazes the slabs and never leaves. So
  /// a smooth step in frequency takes both out of the waveform. It answers before its cause, so if it changes the
  /// waveform, that is sent later.
  struct Passband
  {
    /// `travels` says so of an angular frequency. `lowest_wanted` is that of the spectra, or infinite. Throws if a wave
    /// travels neither at that, nor at the mean frequency of the sources.
    Passband(const std::function<bool(double)> &travels, const std::vector<SourceBand> &bands, double lowest_wanted);

    /// The share of the amplitude that passes.
    double operator()(double omega) const;

    /// For how long it answers before its cause.
    double lead() const;

    double cutoff = 0, width = 0, delay = 0;
  };
}
