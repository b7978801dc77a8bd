#pragma once

#include <hime/monitor/monitor.h>
#include <hime/scheme/integrator.h>
#include <hime/simulation/simulation.h>

#include "simulation/cost.h"
#include "simulation/progress.h"

namespace hime::internal
{
  /// A parameter file with its overrides.
  Section read_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides);

  /// What each monitor has written, by its name.
  using Records = std::map<std::string, Record>;

  /// Throws if the run would not fit into the memory.
  template <int dim>
  Cost affordable_cost(Section &root, const Problem<dim> &problem);

  /// One run, set up for its first step. Until then it touches no file.
  template <int dim>
  class Simulation
  {
  public:
    /// With `records`, the monitors also write there.
    Simulation(Section &root, const Stopwatch &since_reading, std::ostream &progress, std::ostream &warnings,
               Records *records = nullptr);

    /// Steps to the end time.
    Summary run();

    /// Writes the grids, and returns what the run would take.
    Summary check() const;

  private:
    void create_folder() const;
    void write_summary(bool is_finished) const;

    const Section   &root;
    const Stopwatch &since_reading;
    std::ostream    &progress;

    const Problem<dim>           problem;
    const Overset::Coupling<dim> coupling;

    std::vector<std::pair<std::string, std::unique_ptr<Monitor<dim>>>> monitors;

    Integrator<dim>   integrator;
    const std::size_t n_steps;
    Summary           summary;
  };
}
