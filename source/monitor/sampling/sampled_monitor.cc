#include "base/lagrange.h"
#include "input/limits.h"
#include "input/subjects.h"
#include "mesh/mesh.h"
#include "monitor/sampling/sampled_monitor.h"

namespace hime::internal
{
  template <int dim>
  SampledMonitor<dim>::SampledMonitor(Schedule schedule, const MonitorContext<dim> &context, const double sample_bytes)
    : processes(context.coupling.grid().mesh().processes)
    , record(context.record)
    , schedule(std::move(schedule))
    , order(context.coupling.grid().discretization().order)
  {
    const double n_open = this->schedule.most_within(order * context.time_step);
    AssertThrow(n_open <= 2 * order || n_open * sample_bytes <= Limits::bytes_of_samples,
                Error(this->schedule.origin, ": the times lie so close that ", n_open,
                      " would be in memory at once. Keep them a time step apart, which is ", context.time_step, "."));
  }

  template <int dim>
  typename SampledMonitor<dim>::Window SampledMonitor<dim>::window(const std::size_t output) const
  {
    // A time long after the end need not fit into a count.
    const double steps = std::min(schedule[output] / time_step, 1e15);
    if (steps == 0)
      return {0, 0, 0};
    const std::size_t last = std::max<std::size_t>(order, std::ceil(steps - 1e-6));
    return {last - order, last, steps - static_cast<double>(last - order)};
  }

  template <int dim>
  void SampledMonitor<dim>::open(const std::filesystem::path &stem, const Fields &fields)
  {
    time_step = fields.time_step;

    // A time just after the end may wait for one more step.
    std::size_t most_open = 1;
    for (std::size_t oldest = 0; oldest <= schedule.size(); ++oldest)
      while (oldest + most_open < n_tracked() &&
             window(oldest + most_open).first <= window(oldest).last + (oldest == schedule.size() ? 1 : 0))
        ++most_open;

    layout           = start(stem, fields);
    std::size_t size = 0;
    for (const auto &[number, count] : layout)
      size += count;
    sums.resize(most_open);
    for (std::vector<double> &sum : sums)
      sum.resize(size);
  }

  template <int dim>
  std::size_t SampledMonitor<dim>::count_begun(const std::size_t limit) const
  {
    std::size_t output = n_written;
    while (output < limit && window(output).first <= step)
      ++output;
    return output - n_written;
  }

  template <int dim>
  void SampledMonitor<dim>::observe(const Fields &fields)
  {
    step = fields.n_steps;
    for (std::size_t output = n_written, end = output + count_begun(n_tracked()); output < end; ++output)
      if (const auto [first, last, place] = window(output); step <= last)
        add_sample(fields, lagrange_weight(step - first, last - first + 1, place), sums[output % sums.size()].data());
    write_finished();
  }

  template <int dim>
  void SampledMonitor<dim>::write_finished()
  {
    for (; n_written < schedule.size() && window(n_written).last <= step; ++n_written)
    {
      std::vector<double> &sum = sums[n_written % sums.size()];
      write(schedule[n_written], sum.data());
      std::fill(sum.begin(), sum.end(), 0);
    }
  }

  template <int dim>
  void SampledMonitor<dim>::serialize(Archive &archive)
  {
    archive.count("step", step);
    archive.count("times written", n_written);
    std::size_t n_begun = count_begun(n_tracked());
    archive.count("times begun", n_begun);
    AssertThrow(!archive.is_loading() || n_begun >= count_begun(schedule.size()),
                Fault(Subjects::end_time, "the checkpoint is from a run of a few steps, which cannot be made longer."));

    if (sums.size() < n_begun)
      sums.resize(n_begun, sums[0]);
    for (std::size_t output = n_written; output < n_written + n_begun; ++output)
    {
      std::vector<Archive::Piece> pieces;
      double                     *next = sums[output % sums.size()].data();
      for (const auto &[number, count] : layout)
        pieces.push_back({number, {{std::exchange(next, next + count), count}}});
      archive.pieces("sums", pieces);
    }
    serialize_files(archive);
    write_finished();
  }

  template class SampledMonitor<2>;
  template class SampledMonitor<3>;
}
