#pragma once

#include <chrono>
#include <optional>
#include <ostream>

namespace hime::internal
{
  class Stopwatch
  {
  public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point start = Clock::now();
  };

  /// A line with the time left. On a terminal it rewrites itself; in a log it is repeated now and then.
  class ProgressLine
  {
  public:
    ProgressLine(std::ostream &stream, std::size_t first_step, std::size_t n_steps, double end_time);
    ProgressLine(const ProgressLine &)            = delete;
    ProgressLine &operator=(const ProgressLine &) = delete;
    ~ProgressLine();

    /// A run until the fields have decayed shows how far they have, in place of the time left.
    void update(std::size_t step, std::optional<double> level);

  private:
    std::ostream     &stream;
    const std::size_t first_step, n_steps;
    const double      end_time;
    const bool        is_terminal;
    const Stopwatch   stopwatch;
    double            next_update = 0.2;
    bool              is_open     = false;
  };
}
