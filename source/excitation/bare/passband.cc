#include "excitation/bare/passband.h"
#include "input/subjects.h"

#include <boost/math/tools/roots.hpp>

namespace hime::internal
{
  namespace
  {
    /// The step rises from 4e-7 to as near to 1 within twice this many of its widths. Its answer is as faint this many
    /// inverse widths before its cause.
    constexpr double widths_to_middle = 3.5, inverse_widths_of_lead = 7;

    /// A step that spares the whole waveform needs no delay. It may be this much narrower, and so slower to tabulate.
    constexpr double least_share_of_width = 0.05;

    /// The highest frequency below one that travels, at which no wave does.
    double find_cutoff(const std::function<bool(double)> &travels, double above)
    {
      constexpr double ratio = 0.99;
      while (travels(ratio * above))
        above *= ratio;
      return boost::math::tools::bisect([&](const double omega) { return travels(omega) ? 1. : -1.; }, ratio * above,
                                        above, boost::math::tools::eps_tolerance<double>(40))
        .second;
    }
  }

  Passband::Passband(const std::function<bool(double)> &travels, const std::vector<SourceBand> &bands,
                     const double lowest_wanted)
  {
    double typical = std::numeric_limits<double>::infinity(), onset = typical;
    for (const SourceBand &band : bands)
    {
      typical = std::min(typical, band.typical);
      onset   = std::min(onset, band.onset);
    }

    // A spectrum is divided by what has passed, so half of that is enough.
    const bool   serves_spectra = std::isfinite(lowest_wanted) && travels(lowest_wanted);
    const double spared         = serves_spectra ? lowest_wanted : typical;
    AssertThrow(
      std::isfinite(spared) && travels(spared),
      Fault(Subjects::bloch_vector,
            "is so long that no wave travels in the material at the lower end, at the mean frequency of the source",
            std::isfinite(lowest_wanted) ? " or at the lowest of the monitors." : "."));
    cutoff = find_cutoff(travels, spared);
    width  = (spared - cutoff) / (serves_spectra ? widths_to_middle : 2 * widths_to_middle);

    if (const double sparing = (onset - cutoff) / (2 * widths_to_middle); sparing > least_share_of_width * width)
      width = std::min(width, sparing);
    else
      delay = lead();
  }

  double Passband::operator()(const double omega) const
  {
    return omega > cutoff ? std::erfc(widths_to_middle - (omega - cutoff) / width) / 2 : 0;
  }

  double Passband::lead() const
  {
    return inverse_widths_of_lead / width;
  }
}
