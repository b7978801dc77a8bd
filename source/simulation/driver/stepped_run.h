#pragma once

#include "simulation/driver/polarization_history.h"
#include "simulation/run.h"
#include "simulation/with_parameters.h"

namespace hime::internal
{
  /// What a Simulation consists of.
  template <int dim>
  class SteppedRun
  {
  public:
    SteppedRun(Section entries, const MPI_Comm communicator, std::ostream &all_progress, std::ostream &all_warnings)
      : root(std::move(entries))
      , processes(communicator)
      , progress(processes.is_first() ? all_progress : silent)
      , warnings(processes.is_first() ? all_warnings : silent)
    {
    }

    /// Calls `work` on all processes together, and explains its errors by the entries.
    template <typename Function>
    void together(const Function &work) const
    {
      explaining_errors(root, progress, [&] { processes.together(std::cref(work)); });
    }

    Section         root;
    const Processes processes;
    std::ostream    silent{nullptr};
    std::ostream   &progress, &warnings;

    std::optional<Run<dim>>                 run;
    std::optional<PolarizationHistory<dim>> history;
    bool                                    is_finished = false;
  };
}
