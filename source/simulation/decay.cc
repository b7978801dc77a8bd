#include "simulation/decay.h"

namespace hime::internal
{
  namespace
  {
    /// Whether it is a fitted grid that ends on all sides within its surface, as a cap of a sphere does.
    template <int dim>
    bool has_rim(const ComponentGrid<dim> &grid)
    {
      const auto ends = [&](const unsigned int d)
      { return grid.edges[d][0] == Edge::overlap || grid.edges[d][1] == Edge::overlap; };
      return dim == 3 && !grid.is_cartesian && ends(0) && ends(1);
    }
  }

  template <int dim>
  DecayWatch<dim>::DecayWatch(const Setting<dim> &setting, const Problem<dim> &problem)
    : mesh(setting.mesh)
    , problem(problem)
    , spans(setting.undisturbed)
    , spares_rims(setting.rules.spares_rims_in_decay())
  {
    if (problem.decay_threshold)
      end_of_sources = setting.end_of_sources(problem.end_time, *problem.decay_threshold);
  }

  template <int dim>
  void DecayWatch<dim>::observe(const Fields &fields)
  {
    constexpr std::size_t interval = 11;
    if (fields.n_steps % interval != 0)
      return;

    // The first is that on all grids, and the second that on those without a rim.
    std::array<double, 2> changes = {};
    for (const unsigned int t : mesh.all_own_tiles())
    {
      double largest = 0;
      for (unsigned int c = 0; c < fields.n_components; ++c)
      {
        const double *const now    = mesh.tiles[t].part_of(fields.E)[c];
        const double *const before = mesh.tiles[t].part_of(fields.E_before)[c];
        for (const Span &span : spans[t])
          for (int i = span.begin; i < span.begin + span.count; ++i)
            largest = std::max(largest, std::abs(now[i] - before[i]));
      }
      changes[0] = std::max(changes[0], largest);
      if (!spares_rims || mesh.tiles[t].patch || !has_rim(mesh.grids[mesh.tiles[t].grid]))
        changes[1] = std::max(changes[1], largest);
    }
    mesh.processes.max(changes.data(), changes.size());
    const double change = changes[0];

    // The envelope forgets within about a fiftieth of the run.
    envelope    = std::max(change, envelope * std::pow(latest_time / fields.time(), 50));
    peak        = std::max(peak, change);
    latest_time = fields.time();

    const double threshold = problem.decay_threshold.value_or(0);
    if (changes[1] > peak * threshold || change > peak * std::max(threshold, threshold_of_spectra))
      last_loud[0] = latest_time;
    if (change > peak * threshold_of_spectra)
      last_loud[1] = latest_time;
  }

  template <int dim>
  void DecayWatch<dim>::serialize(Archive &archive)
  {
    // A run with a fixed end may have kept none, and a resumed run may have a lower threshold.
    if (!archive.holds("decay"))
      return;
    const double          threshold = problem.decay_threshold.value_or(0);
    std::array<double, 6> state     = {{latest_time, peak, envelope, last_loud[0], last_loud[1], threshold}};
    archive.numbers("decay", state.data(), state.size());
    std::tie(latest_time, peak, envelope) = std::tuple(state[0], state[1], state[2]);
    last_loud                             = {{threshold < state[5] ? latest_time : state[3], state[4]}};
  }

  template class DecayWatch<2>;
  template class DecayWatch<3>;
}
