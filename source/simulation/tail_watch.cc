#include "material/linear_medium.h"
#include "scheme/forcing/smooth_noise.h"
#include "simulation/tail_watch.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t n_channels = 16;

    /// The share of the tolerance by which two predictions may differ.
    constexpr double share_of_tolerance = 0.3;

    /// From one try to the next, the signals grow by this factor.
    constexpr double growth_between_tries = 1.15;
  }

  template <int dim>
  bool TailWatch<dim>::suits(const Problem<dim> &problem, const Monitors &monitors)
  {
    return problem.discretization.tolerance > 0 && !problem.has_foreign_monitor &&
           std::any_of(monitors.begin(), monitors.end(),
                       [](const auto &each)
                       { return dynamic_cast<FourierMonitor<dim> *>(each.second.get()) != nullptr; }) &&
           std::all_of(problem.materials.begin(), problem.materials.end(),
                       [](const auto &material) { return is_passive(*material); });
  }

  template <int dim>
  TailWatch<dim>::TailWatch(const Setting<dim> &setting, const Problem<dim> &problem, const Monitors &all,
                            const double time_step)
    : setting(setting)
    , problem(problem)
  {
    for (const auto &[name, monitor] : all)
      if (auto *const fourier = dynamic_cast<FourierMonitor<dim> *>(monitor.get()))
      {
        monitors.push_back(fourier);
        stride = std::lcm(stride, fourier->get_stride());
      }
    may_taper = problem.may_sum_tails && monitors.size() == all.size();

    // Three or four samples in the shortest period.
    const double highest =
      *std::max_element(problem.monitored_frequencies.begin(), problem.monitored_frequencies.end());
    stride *=
      std::max<std::size_t>(1, static_cast<std::size_t>(2 / (highest * time_step * static_cast<double>(stride))));
    signals = {n_channels, static_cast<double>(stride) * time_step};

    const Domain<dim> &domain = problem.scene.domain;

    // A steady source looks like a mode, but has no transform.
    if (const double end = setting.end_of_sources(problem.end_time, problem.discretization.tolerance / 100);
        end < 0.9 * problem.end_time)
      first_free = static_cast<std::size_t>((end + domain.lower.distance(domain.upper) / setting.incident.speed) /
                                            signals.interval);
  }

  template <int dim>
  void TailWatch<dim>::listen(const Fields &fields)
  {
    const Mesh<dim>               &mesh = setting.mesh;
    std::array<double, n_channels> sums = {};
    for (const unsigned int t : mesh.all_own_tiles())
      for (unsigned int a = 0; a < n_arrays(fields.E, mesh.tiles[t].material); ++a)
      {
        const double *const E    = array_of(fields.E, mesh.tiles[t].material, a) + mesh.tiles[t].start;
        const std::uint64_t seed = scrambled(8 * std::uint64_t(t) + a);
        for (const Span &span : setting.undisturbed[t])
          for (int i = span.begin; i < span.begin + span.count; ++i)
          {
            const std::uint64_t bits = scrambled(seed + i) >> 56;
            sums[bits % n_channels] += (static_cast<double>(bits / n_channels % 2) - 0.5) * E[i];
          }
      }
    mesh.processes.sum(sums.data(), sums.size());
    signals.values.insert(signals.values.end(), sums.begin(), sums.end());
  }

  template <int dim>
  void TailWatch<dim>::observe(const Fields &fields)
  {
    if (!first_free || fields.n_steps % stride != 0)
      return;
    listen(fields);
    const std::size_t n_free = signals.n_samples() - std::min(signals.n_samples(), *first_free);
    if (!may_taper || taper ||
        static_cast<double>(n_free) <= growth_between_tries * static_cast<double>(samples_at_last_try))
      return;

    // The processes must not come to different verdicts.
    samples_at_last_try = n_free;
    taper               = find_taper(signals.from(signals.n_samples() - n_free), problem.monitored_frequencies,
                                     share_of_tolerance * problem.discretization.tolerance);
    if (setting.mesh.processes.any(!taper))
      return taper.reset();
    start = fields.n_steps;
    start_tapers();
  }

  template <int dim>
  void TailWatch<dim>::start_tapers()
  {
    for (FourierMonitor<dim> *const monitor : monitors)
      monitor->start_taper({stride * taper.value().lag, taper.value().coefficients}, start);
  }

  template <int dim>
  std::vector<double> TailWatch<dim>::lingering_times() const
  {
    std::vector<double> times(problem.monitored_frequencies.size());
    for (std::size_t f = 0; f < times.size() && first_free && *first_free < signals.n_samples(); ++f)
      times[f] = lingering_time(signals, *first_free, taper.value_or(Taper()), problem.monitored_frequencies[f]);
    return times;
  }

  template <int dim>
  void TailWatch<dim>::serialize(Archive &archive)
  {
    std::size_t n_values = signals.values.size(), n_coefficients = taper ? taper->coefficients.size() : 0;
    archive.count("values of the ringing", n_values);
    signals.values.resize(n_values);
    archive.numbers("ringing", signals.values.data(), n_values);
    archive.count("last try", samples_at_last_try);

    archive.count("coefficients", n_coefficients);
    if (n_coefficients == 0)
      return;
    Taper &own = taper ? *taper : taper.emplace();
    own.coefficients.resize(n_coefficients);
    archive.numbers("taper", own.coefficients.data(), n_coefficients);
    archive.count("lag", own.lag);
    archive.count("start", start);
    if (archive.is_loading())
      start_tapers();

    // A resumed run may have an end time or a threshold of its own, and then steps to that.
    for (FourierMonitor<dim> *const monitor : monitors)
    {
      monitor->serialize_taper(archive);
      if (!may_taper)
        monitor->drop_taper();
    }
    if (!may_taper)
      taper.reset();
  }

  template class TailWatch<2>;
  template class TailWatch<3>;
}
