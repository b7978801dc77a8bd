#pragma once

#include <hime/base/section.h>

#include "input/limits.h"
#include "input/text.h"

namespace hime::internal
{
  /// The times at which a monitor writes, in order, up to the end of the run.
  class Schedule
  {
  public:
    /// The multiples of an interval, from zero.
    static Schedule every(const Entry &interval, double end_time, double most = Limits::rows);

    static Schedule at(const Entry &times, double end_time);

    std::size_t size() const { return count; }

    /// With some times after the end. A run must prepare for those, since it may be resumed with a later end.
    std::size_t size_with_later_times(const std::size_t most) const
    {
      return interval > 0 ? count + most : std::min(times.size(), count + most);
    }

    double operator[](const std::size_t i) const
    {
      return times.empty() ? interval * static_cast<double>(i) : times[i];
    }

    /// The most times that a span of time holds.
    double most_within(double span) const;

    std::string origin;

  private:
    double              interval = 0;
    std::size_t         count    = 0;
    std::vector<double> times;
  };
}
