#pragma once

#include <array>
#include <csignal>

namespace hime::internal
{
  /// While it lives, the signals with which a user, a terminal or a queue ends a job only ask for a stop. mpirun passes
  /// SIGUSR1 and SIGUSR2 on without ending the job.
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
      {
        // Under nohup a run is meant to outlive its terminal.
        sigaction(signals[i], nullptr, &before[i]);
        if (signals[i] != SIGHUP || before[i].sa_handler != SIG_IGN)
          sigaction(signals[i], &action, nullptr);
      }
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
    static constexpr std::array<int, 6>      signals  = {{SIGTERM, SIGINT, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}};
    static inline volatile std::sig_atomic_t has_come = 0;

    std::array<struct sigaction, signals.size()> before = {};
  };
}
