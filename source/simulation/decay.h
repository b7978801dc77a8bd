#pragma once

#include <hime/base/archive.h>
#include <hime/scheme/fields.h>

#include "scheme/setting.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// Tells when the fields have died down: once the largest change of E in a step has stayed below a share of its
  /// peak for the last tenth of the run. The change, since a static field never leaves; and a tenth, since that spans a
  /// period of whatever rings.
  ///
  /// On a metal, a few points at the rim of a surface patch can keep ringing at about 1e-4 of the peak. That does not
  /// leave them, so grids with a rim need to reach only the threshold of spectra.
  template <int dim>
  class DecayWatch
  {
  public:
    /// A spectrum needs no more than this.
    static constexpr double threshold_of_spectra = 1e-3;

    /// Both must outlive it.
    DecayWatch(const Setting<dim> &setting, const Problem<dim> &problem);

    /// After each step.
    void observe(const Fields &fields);

    /// To the problem's threshold, with no source left to come.
    bool has_decayed() const { return problem.decay_threshold && latest_time > end_of_sources && is_quiet(0); }

    bool suits_spectra() const { return is_quiet(1); }

    bool have_sources_ended() const { return end_of_sources < 0.9 * problem.end_time; }

    /// The recent changes over their peak.
    double level() const { return peak > 0 ? envelope / peak : 0; }

    void serialize(Archive &archive);

  private:
    bool is_quiet(const int which) const { return last_loud[which] < 0.9 * latest_time; }

    const Mesh<dim>                      &mesh;
    const Problem<dim>                   &problem;
    const std::vector<std::vector<Span>> &spans;
    const bool                            spares_rims;
    double                                end_of_sources = 0;

    double latest_time = 0, peak = 0, envelope = 0;

    /// When the change last exceeded the problem's threshold, and that of spectra.
    std::array<double, 2> last_loud = {};
  };
}
