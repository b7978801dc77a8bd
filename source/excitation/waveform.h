#pragma once

#include <hime/base/section.h>

#include <functional>

namespace hime::internal
{
  /// How a source goes in time.
  struct Waveform
  {
    /// `meaning` says what becomes of an expression w(t).
    static void declare_parameters(Section &section, const std::string &meaning);
    explicit Waveform(const Section &section);

    std::function<double(double)> value;

    /// One that is no expression has this angular frequency, and rises from zero at t = 0 to an amplitude of 1.
    double omega = 0;

    /// Of a pulse; else 0.
    double duration = 0;

    /// The fluence of a pulse over its peak intensity; else 0.
    double effective_duration = 0;
  };
}
