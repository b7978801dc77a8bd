#include "monitor/schedule.h"

#include <charconv>

namespace hime::internal
{
  namespace
  {
    constexpr double round_off = 1e-12;
  }

  Schedule Schedule::every(const Entry &interval, const double end_time)
  {
    constexpr double most_times = 1e9;

    Schedule schedule;
    schedule.interval  = interval.positive_number();
    const double count = std::floor(end_time / schedule.interval * (1 + round_off)) + 1;
    AssertThrow(count <= most_times, interval.error("would write ", count, " times; the limit is ", most_times, "."));
    schedule.count = static_cast<std::size_t>(count);
    return schedule;
  }

  Schedule Schedule::at(const Entry &times, const double end_time)
  {
    Schedule schedule;
    schedule.times           = times.numbers();
    std::vector<double> &all = schedule.times;
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    AssertThrow(all.empty() || all[0] >= 0, times.error(all[0], " lies before the start at t = 0."));
    schedule.count = std::upper_bound(all.begin(), all.end(), end_time * (1 + round_off)) - all.begin();
    return schedule;
  }

  std::ostream &operator<<(std::ostream &stream, const RoundedTime time)
  {
    std::array<char, 32> text{};
    const char          *end =
      std::to_chars(text.data(), text.data() + text.size(), time.value, std::chars_format::general, 15).ptr;
    return stream.write(text.data(), end - text.data());
  }
}
