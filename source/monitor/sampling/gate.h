#pragma once

#include <hime/base/section.h>

#include <limits>

namespace hime::internal
{
  /// The window of time in which a monitor looks at the fields.
  struct Gate
  {
    /// `usual_start` says where it starts if that is left out.
    static void declare_parameters(Section &section, const std::string &usual_start)
    {
      section.declare("From", "", "The start of the window of time; " + usual_start + " if left out [time].");
      section.declare("To", "", "Its end; that of the run if left out [time].");
    }

    Gate(const Section &section, const double usual_start, const double end_time)
      : from(section["From"].value.empty() ? usual_start : section["From"].number())
      , to(section["To"].value.empty() ? std::numeric_limits<double>::infinity() : section["To"].positive_number())
    {
      AssertThrow(from >= 0, section["From"].error("must not be negative."));
      AssertThrow(from < std::min(to, end_time),
                  section.error("its window starts at t = ", from, ", but ", to < end_time ? "ends" : "the run ends",
                                " at ", std::min(to, end_time), ". Set From, or a later end."));
    }

    /// The part of the interval around a time that lies within it.
    double overlap(const double time, const double interval) const
    {
      return std::max(0., std::min(to, time + interval / 2) - std::max(from, time - interval / 2));
    }

    double from, to;
  };
}
