#pragma once

#include <hime/excitation/source.h>
#include <hime/material/material.h>

#include <optional>

namespace hime::internal
{
  /// The angular frequencies that a source sends.
  struct SourceBand
  {
    /// The mean over its power.
    double typical;

    /// For a pulse that covers a range, the upper end of that. For any other waveform, the frequency whose error on a
    /// grid is that of the whole signal.
    double highest;

    /// Above this its spectrum is below a millionth of its peak.
    double extent;

    /// The largest size of its signal.
    double peak;

    /// Below this its spectrum is below a millionth of its peak too.
    double onset;
  };

  /// How finely, and from when on, a source is looked at.
  struct Sampling
  {
    /// For an incident wave this is a retarded time. A dipole starts at t = 0.
    double start;

    double step;
  };

  /// From the spectrum of its first 65,536 samples. A source that stays silent that long has none.
  std::optional<SourceBand> band_of(const Source &source, const Sampling &sampling);

  /// The lowest angular frequency among some sources, and the transitions of the materials that are in use. Without any
  /// of them it is infinite.
  double lowest_sent_frequency(const std::vector<SourceBand> &bands, const Materials &materials,
                               const std::vector<MaterialId> &used);
}
