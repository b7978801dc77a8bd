#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

namespace hime
{
  /// What a run also writes to summary.json.
  struct Summary
  {
    /// Discretization points on all grids.
    std::size_t points = 0;

    std::size_t steps     = 0;
    double      time_step = 0;

    /// From reading the file to the first step, and from there to the end.
    double setup_seconds = 0, stepping_seconds = 0;
  };

  /// Runs a parameter file, with `overrides` of the form "Section/Key=value". MPI must have been started.
  /// Bad input throws a hime::Error before any file is touched.
  Summary run(const std::filesystem::path &file, const std::vector<std::string> &overrides, std::ostream &progress,
              std::ostream &warnings);

  const char *version();
}
