#pragma once

#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>
#include <hime/simulation/simulation.h>

#include "input/files.h"
#include "simulation/checkpoint/checkpoint_folder.h"
#include "simulation/checkpoint/identity.h"
#include "simulation/decay.h"
#include "simulation/fit_report.h"
#include "simulation/progress.h"
#include "simulation/stop_signals.h"
#include "simulation/tail_watch.h"

#include <variant>

namespace hime::internal
{
  /// What each monitor has written, by its name.
  using Records = std::map<std::string, Record>;

  /// A run that writes its grids and takes no step.
  struct Check
  {
  };

  /// One run of a convergence study. It writes no checkpoints, and its monitors also write to `records`.
  struct Study
  {
    Records *records;

    /// All its runs share their fits, and the spacings that they refine.
    Provenance provenance;
  };

  using Purpose = std::variant<RunOptions, Check, Study>;

  /// Where a run takes place. The streams are silent but on the first process.
  struct Surroundings
  {
    Processes     processes;
    Stopwatch     since_reading;
    std::ostream &progress, &warnings;
  };

  /// One run, from its set-up to its files. All processes make each call.
  template <int dim>
  class Run
  {
  public:
    /// Sets it up, and touches no file. The top level of `root` must have been read, and `root` must outlive it.
    /// A driver passes its additions, even if it has none.
    Run(Section &root, const Surroundings &surroundings, const Purpose &purpose,
        const Additions<dim> *additions = nullptr);

    /// Writes the grids, and returns what the run would take.
    Summary check() const;

    /// Opens the files, and brings the monitors to t = 0, or all to the newest checkpoint.
    void start();

    /// Call it before each step. A checkpoint that a step has made due waits for this, so that it holds what a driver
    /// does in between.
    void write_due_checkpoint();

    /// Takes a step, and shows it to the monitors.
    void advance();

    /// Whether it has reached its end, or a signal has asked it to stop.
    bool is_over() const { return has_ended() || is_stopped; }

    void write_checkpoint();

    /// Lets the monitors write their results, unless a signal has stopped the run.
    Summary finish();

    /// Does all of that, and shows its progress.
    Summary complete();

    const Problem<dim> &get_problem() const { return problem; }
    Integrator<dim>    &get_integrator() { return integrator; }

  private:
    Problem<dim>           read_problem(Section &section, const Additions<dim> *additions) const;
    Overset::Coupling<dim> build_grids(Section &section) const;

    void create_folder() const;
    void open_files();
    void write_summary() const;
    void write_final_summary();
    bool resume();

    bool has_ended() const;
    bool has_summed_tails() const { return tails && tails->has_summed(integrator.fields()); }
    bool has_passed_checkpoint_time() const;
    void finish_monitors();
    void serialize(Archive &archive);

    const Processes processes;
    const Stopwatch since_reading;
    std::ostream   &progress, &warnings;
    const Section  &root;
    const Purpose   purpose;

    /// A run without them writes no checkpoints.
    const RunOptions *const options;

    const Problem<dim>     problem;
    const FitReport        fits;
    const CheckpointFolder checkpoints;
    Integrator<dim>        integrator;

    const std::size_t                                    n_steps;
    std::map<std::string, std::unique_ptr<Monitor<dim>>> monitors;
    const std::function<void(Archive &)>                 serialize_driver;

    /// This warning waits until nothing is refused any more, since a changed entry of a resumed run may be its cause.
    const std::optional<std::string> coarseness;

    std::optional<Identity>        identity;
    std::optional<DecayWatch<dim>> decay;
    std::optional<TailWatch<dim>>  tails;
    std::optional<StopSignals>     signals;
    std::optional<FolderLock>      lock;
    Summary                        summary;
    bool                           has_stepped = false, is_checkpoint_due = false, is_stopped = false;
  };
}
