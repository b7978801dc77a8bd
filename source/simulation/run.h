#pragma once

#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>
#include <hime/simulation/simulation.h>

#include "input/files.h"
#include "simulation/checkpoint/checkpoint_folder.h"
#include "simulation/checks/cost.h"
#include "simulation/decay.h"
#include "simulation/fit_report.h"
#include "simulation/checkpoint/identity.h"
#include "simulation/progress.h"

namespace hime::internal
{
  /// Reads a parameter file with its overrides, and calls `work(root, progress, warnings)` on all processes together,
  /// with streams that are silent but on the first.
  void with_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                       std::ostream &progress, std::ostream &warnings,
                       const std::function<void(Section &, std::ostream &, std::ostream &)> &work);

  /// What each monitor has written, by its name.
  using Records = std::map<std::string, Record>;

  /// One run, set up for its first step. Until then it touches no file.
  template <int dim>
  class Simulation
  {
  public:
    /// With `options`, it is a run that may write checkpoints. With `records`, the monitors also write there. With
    /// neither, it is a check.
    Simulation(Section &root, const Stopwatch &since_reading, std::ostream &progress, std::ostream &warnings,
               const std::optional<RunOptions> &options, Records *records = nullptr);

    /// Steps to the end time.
    Summary run();

    /// Writes the grids, and returns what the run would take.
    Summary check() const;

  private:
    Overset::Coupling<dim> build_grids(Section &section) const;

    void require_free_folder() const;
    /// This waits until nothing is refused any more, since a changed entry of a resumed run may be its cause.
    void warn_of_coarseness() const;

    void create_folder() const;
    void open_files();
    void write_summary() const;

    /// Opens the files, and brings the monitors to t = 0, or all to the newest checkpoint.
    void start();
    void step_to_end(const std::function<bool()> &is_asked_to_stop);
    bool is_checkpoint_due() const;
    bool has_ended() const;

    /// Lets the monitors write, and warns if the end came too soon.
    void finish();

    void serialize(Archive &archive);

    const Processes                 processes{MPI_COMM_WORLD};
    const std::optional<RunOptions> options;
    const bool                      is_check;
    const Section                  &root;
    const Stopwatch                &since_reading;
    std::ostream                   &progress, &warnings;

    const Problem<dim>           problem;
    const FitReport              fits;
    const CheckpointFolder       checkpoints;
    const Overset::Coupling<dim> coupling;

    Integrator<dim>                                      integrator;
    const std::size_t                                    n_steps;
    std::map<std::string, std::unique_ptr<Monitor<dim>>> monitors;
    const std::optional<std::string>                     coarseness;
    const Identity                                       identity;
    std::optional<DecayWatch<dim>>                       decay;
    Summary                                              summary;

    std::optional<FolderLock> lock;
  };
}
