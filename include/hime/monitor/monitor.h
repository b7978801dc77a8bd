#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

namespace hime
{
  /// What a monitor has written, by quantity, in an order that does not depend on the grids.
  using Record = std::map<std::string, std::vector<double>>;

  /// What a monitor may know before the run starts.
  template <int dim>
  struct MonitorContext
  {
    Overset::Coupling<dim> coupling;
    double                 end_time;
    Materials              materials  = {};
    Excitation<dim>        excitation = {};

    /// Set in a convergence study, which compares what the monitor adds to it.
    Record *record = nullptr;
  };

  /// Writes something about a run. Its constructor checks its parameters, and touches no file.
  template <int dim>
  class Monitor
  {
  public:
    using Plugins = Registry<Monitor<dim>, MonitorContext<dim>>;

    virtual ~Monitor() = default;

    /// Starts its files, whose paths are `stem` and an ending.
    virtual void open(const std::filesystem::path &stem, const Fields &fields) = 0;

    /// Called at t = 0 and after each step. There are at least as many steps as the order of the scheme.
    virtual void observe(const Fields &fields) = 0;
  };
}
