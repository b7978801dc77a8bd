#pragma once

#include <array>
#include <filesystem>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

namespace hime
{
  /// A Summary holds what a run also writes to summary.json.
  struct Summary
  {
    /// This counts the discretization points on all grids.
    std::size_t points = 0;

    std::size_t steps     = 0;
    double      time_step = 0;

    /// These last from reading the file to the first step, and from there to the end.
    double setup_seconds = 0, stepping_seconds = 0;

    /// This says whether the run reached the end time.
    bool is_finished = false;

    /// This is the time of the checkpoint from which it went on.
    std::optional<double> resumed_at = std::nullopt;

    /// In a run until the fields have decayed, this says whether they did so within the time limit.
    std::optional<bool> has_decayed = std::nullopt;
  };

  struct RunOptions
  {
    /// The run goes on from the newest whole checkpoint in the output directory, if there is one.
    bool resumes = false;

    /// On SIGTERM, SIGINT, SIGHUP, SIGUSR1, SIGUSR2 or SIGXCPU, the run writes a checkpoint and returns.
    bool stops_on_signal = false;
  };

  /// Runs a parameter file, with `overrides` of the form "Section/Key=value". It starts MPI if the caller has not. All
  /// processes call this, and only the first prints. Bad input throws a hime::Error, on all of them, before any file is
  /// touched.
  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides = {},
              std::ostream &progress = std::cout, std::ostream &warnings = std::cerr, const RunOptions &options = {});

  /// Sets a run up, prints its cost, and writes its grids to its output directory. It takes no step.
  Summary check(const std::filesystem::path &file, const std::vector<std::string> &overrides = {},
                std::ostream &progress = std::cout, std::ostream &warnings = std::cerr);

  /// This says how far one quantity of a monitor is from its limit on ever finer grids, relative to its largest value.
  struct ErrorEstimate
  {
    std::string monitor, quantity;

    /// These are the errors at the file's spacing, at that over √2, and at half of it.
    std::array<double, 3> errors;

    /// There is no rate if the runs agree to round-off.
    std::optional<double> rate;
  };

  /// Runs a file at these three spacings, in folders within its output directory, and prints the estimates. It writes
  /// no checkpoints. Only the first process gets the estimates.
  std::vector<ErrorEstimate> study_convergence(const std::filesystem::path    &file,
                                               const std::vector<std::string> &overrides = {},
                                               std::ostream &progress = std::cout, std::ostream &warnings = std::cerr);

  const char *version();
}
