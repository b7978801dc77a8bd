#include "base/lagrange.h"
#include "monitor/sampled_monitor.h"

namespace hime::internal
{
  template <int dim>
  SampledMonitor<dim>::SampledMonitor(Schedule schedule, const MonitorContext<dim> &context)
    : record(context.record)
    , schedule(std::move(schedule))
    , order(context.coupling.grid().discretization().order)
  {
  }

  template <int dim>
  typename SampledMonitor<dim>::Window SampledMonitor<dim>::window(const std::size_t output,
                                                                   const double      time_step) const
  {
    const double steps = schedule[output] / time_step;
    if (steps == 0)
      return {0, 0, 0};
    const std::size_t last = std::max<std::size_t>(order, std::ceil(steps - 1e-6));
    return {last - order, last, steps - static_cast<double>(last - order)};
  }

  template <int dim>
  void SampledMonitor<dim>::open(const std::filesystem::path &stem, const Fields &fields)
  {
    std::size_t most_open = 1;
    for (std::size_t oldest = 0; oldest + most_open < schedule.size(); ++oldest)
      while (oldest + most_open < schedule.size() &&
             window(oldest + most_open, fields.time_step).first <= window(oldest, fields.time_step).last)
        ++most_open;

    const std::size_t size = start(stem, fields);
    sums.resize(most_open);
    for (std::vector<double> &sum : sums)
      sum.resize(size);
  }

  template <int dim>
  void SampledMonitor<dim>::observe(const Fields &fields)
  {
    for (std::size_t output = n_written; output < schedule.size(); ++output)
    {
      const auto [first, last, place] = window(output, fields.time_step);
      if (first > fields.n_steps)
        return;

      std::vector<double> &sum = sums[output % sums.size()];
      add_sample(fields, lagrange_weight(fields.n_steps - first, last - first + 1, place), sum.data());
      if (last == fields.n_steps)
      {
        write(schedule[output], sum.data());
        std::fill(sum.begin(), sum.end(), 0);
        ++n_written;
      }
    }
  }

  template class SampledMonitor<2>;
  template class SampledMonitor<3>;
}
