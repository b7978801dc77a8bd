#pragma once

#include <array>
#include <csignal>

namespace hime::internal
{
  /// While it lives, SIGTERM, SIGINT and SIGUSR1 only ask for a stop. mpirun passes the last on without ending the job.
  class StopSignals
  {
  public:
    StopSignals()
    {
      has_come = 0;

      struct sigaction action = {};
      action.sa_handler       = [](int) { has_come = 1; };
      action.sa_flags         = SA_RESTART;
      for (std::size_t i = 0; i < signals.size(); ++i)
        sigaction(signals[i], &action, &before[i]);
    }

    StopSignals(const StopSignals &)            = delete;
    StopSignals &operator=(const StopSignals &) = delete;

    ~StopSignals()
    {
      for (std::size_t i = 0; i < signals.size(); ++i)
        sigaction(signals[i], &before[i], nullptr);
    }

    bool ask_for_stop() const { return has_come != 0; }

  private:
    static constexpr std::array<int, 3>      signals  = {{SIGTERM, SIGINT, SIGUSR1}};
    static inline volatile std::sig_atomic_t has_come = 0;

    std::array<struct sigaction, 3> before = {};
  };
}
