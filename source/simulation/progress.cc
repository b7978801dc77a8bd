#include "simulation/progress.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

namespace hime::internal
{
  namespace
  {
    /// It gives its processes a terminal even if it writes to a log.
    bool is_under_mpirun()
    {
      return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
    }
  }

  ProgressLine::ProgressLine(std::ostream &stream, const std::size_t first_step, const std::size_t n_steps,
                             const double end_time)
    : stream(stream)
    , first_step(first_step)
    , n_steps(n_steps)
    , end_time(end_time)
    , is_terminal(&stream == &std::cout && isatty(STDOUT_FILENO) != 0 && !is_under_mpirun())
  {
  }

  ProgressLine::~ProgressLine()
  {
    if (is_open)
      stream << std::endl;
  }

  void ProgressLine::update(const std::size_t step, const std::optional<double> level)
  {
    const double elapsed = stopwatch.seconds();
    if (elapsed < next_update && step < n_steps)
      return;
    next_update = elapsed + (is_terminal ? 0.2 : std::clamp(elapsed, 2., 60.));

    const double done = static_cast<double>(step) / static_cast<double>(n_steps);
    const long   left =
      std::lround(elapsed * static_cast<double>(n_steps - step) / static_cast<double>(step - first_step));

    std::array<char, 128> text{};
    if (level)
      std::snprintf(text.data(), text.size(), "t = %-9.4g  the fields are at %.1e of their peak", done * end_time,
                    *level);
    else
      std::snprintf(text.data(), text.size(), "%3.0f %%  t = %-9.4g %ld:%02ld:%02ld left", std::floor(100 * done),
                    done * end_time, left / 3600, left / 60 % 60, left % 60);
    stream << (is_terminal ? "\r" : "") << text.data() << (is_terminal ? "  " : "\n") << std::flush;
    is_open = is_terminal;
  }
}
