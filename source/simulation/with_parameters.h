#pragma once

#include <hime/base/section.h>

#include <functional>

namespace hime::internal
{
  /// Calls `work`. An error gets the file and the line that it is about, and what else
  /// `root` knows that may explain it.
  void explaining_errors(const Section &root, std::ostream &progress, const std::function<void()> &work);

  /// Reads a parameter file with its overrides, and calls `work(root, progress, warnings)` in that way on all processes
  /// together, with streams that are silent but on the first.
  void with_parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides,
                       std::ostream &progress, std::ostream &warnings,
                       const std::function<void(Section &, std::ostream &, std::ostream &)> &work);
}
