#pragma once

#include "monitor/sampling/fourier_monitor.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// Ends a run for spectra before its fields have died down. It listens to the fields, and as soon as the sources have
  /// ended and a few modes predict them, it has the monitors taper their transforms, which sums the rest of the
  /// ringing.
  ///
  /// It listens to random sums over all points, and not to the monitors, so it also hears an echo that is on its way.
  template <int dim>
  class TailWatch
  {
  public:
    using Monitors = std::map<std::string, std::unique_ptr<Monitor<dim>>>;

    /// Whether the run has a tolerance, takes transforms, and has only modes that cannot grow.
    static bool suits(const Problem<dim> &problem, const Monitors &monitors);

    /// All must outlive it.
    TailWatch(const Setting<dim> &setting, const Problem<dim> &problem, const Monitors &monitors, double time_step);

    /// After each step, and after the monitors.
    void observe(const Fields &fields);

    bool has_summed(const Fields &fields) const { return taper && fields.n_steps >= start + stride * taper->length(); }

    /// For each monitored frequency: how long its light has stayed, beyond one crossing of the domain.
    std::vector<double> lingering_times() const;

    void serialize(Archive &archive);

  private:
    void listen(const Fields &fields);
    void start_tapers();

    const Setting<dim>                &setting;
    const Problem<dim>                &problem;
    std::vector<FourierMonitor<dim> *> monitors;

    /// The steps between its samples, and the first sample in which only modes are left, if the sources end.
    std::size_t                stride = 1;
    std::optional<std::size_t> first_free;

    bool may_taper;

    Signals     signals;
    std::size_t samples_at_last_try = 0;

    /// The taper counts in samples, and its start in steps.
    std::optional<Taper> taper;
    std::size_t          start = 0;
  };
}
