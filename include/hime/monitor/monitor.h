#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include <functional>

namespace hime
{
  namespace internal
  {
    template <int dim>
    struct Setting;
  }

  /// A Record holds what a monitor has written, by quantity, in an order that does not depend on the grids.
  using Record = std::map<std::string, std::vector<double>>;

  /// This is what a monitor may know before the run starts.
  template <int dim>
  struct MonitorContext
  {
    Overset::Coupling<dim> coupling;

    /// This is the latest end. A run until the fields have decayed ends sooner.
    double end_time;

    Materials       materials  = {};
    Excitation<dim> excitation = {};
    double          time_step  = 0;

    /// This is set in a convergence study, which compares what the monitor adds to it on the first process.
    Record *record = nullptr;

    /// Shows the user a warning, once. All processes may call it.
    std::function<void(const std::string &)> warn = [](const std::string & /*message*/) {};

    /// This serves hime's own monitors, which work it out for themselves if it is left empty.
    std::shared_ptr<const internal::Setting<dim>> setting = {};
  };

  /// A Monitor writes something about a run. Its constructor checks its parameters, and touches no file. Each process
  /// has one, gets the same calls, and sees the fields on its own tiles.
  template <int dim>
  class Monitor
  {
  public:
    using Plugins = Registry<Monitor<dim>, MonitorContext<dim>>;

    virtual ~Monitor() = default;

    /// Starts its files, whose paths are `stem` and an ending. The fields are those at t = 0, also in a resumed run.
    virtual void open(const std::filesystem::path &stem, const Fields &fields) = 0;

    /// This is called at t = 0 and after each step. There are at least as many steps as the order of the scheme.
    virtual void observe(const Fields &fields) = 0;

    /// Saves its state and its growing files after a step. In a resumed run it restores them, after open() and in place
    /// of the first observe(). The end time may be later then.
    virtual void serialize(Archive &archive) = 0;

    /// This is called when the run has reached its end. A resumed run may go on from there, and call it again.
    virtual void finish(const Fields & /*fields*/) {}

    /// Returns whether its result is wrong unless the fields have died down by the end. The run then warns if they have
    /// not.
    virtual bool needs_decay() const { return false; }
  };
}
