#include "monitor/sampling/schedule.h"

#include <charconv>

namespace hime::internal
{
  namespace
  {
    constexpr double round_off = 1e-12;
  }

  Schedule Schedule::every(const Entry &interval, const double end_time, const double most)
  {
    Schedule schedule;
    schedule.origin    = interval.origin;
    schedule.interval  = interval.positive_number();
    const double count = std::floor(end_time / schedule.interval * (1 + round_off)) + 1;
    AssertThrow(count <= most,
                interval.error("would write ", count, " times up to the End time; the limit is ", most, "."));
    schedule.count = static_cast<std::size_t>(count);
    return schedule;
  }

  Schedule Schedule::at(const Entry &times, const double end_time)
  {
    Schedule schedule;
    schedule.origin          = times.origin;
    schedule.times           = times.numbers();
    std::vector<double> &all = schedule.times;
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    AssertThrow(all.empty() || all[0] >= 0, times.error(all[0], " lies before the start at t = 0."));
    schedule.count = std::upper_bound(all.begin(), all.end(), end_time * (1 + round_off)) - all.begin();
    return schedule;
  }

  double Schedule::most_within(const double span) const
  {
    if (times.empty())
      return count == 0 ? 0 : std::min<double>(count, std::ceil(span / interval));
    std::ptrdiff_t most = 0;
    for (auto time = times.begin(); time != times.end(); ++time)
      most = std::max(most, std::upper_bound(time, times.end(), *time + span) - time);
    return most;
  }

}
