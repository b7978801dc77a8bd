#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hime::internal
{
  /// Runs a file for each case of the SweepPlan of some lists, in the folder "sweep" of its output directory, and
  /// gathers the tables there. The processes divide the runs among them. With `resumes`, a run that has finished with
  /// the same entries is kept, and any other goes on from its checkpoint.
  ///
  /// It returns false if a signal has stopped it. A run that fails does not stop the others, but it throws at the end.
  bool sweep(const std::filesystem::path &file, const std::vector<std::string> &overrides,
             const std::vector<std::string> &lists, bool resumes, std::ostream &progress, std::ostream &warnings);
}
