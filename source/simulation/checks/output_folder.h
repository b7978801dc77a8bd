// A run replaces only such files in its output directory as hime wrote. They are known by what they hold, so a folder
// may be moved, copied or written by any version.

#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// Whether a run has written its results there.
  bool holds_run(const std::filesystem::path &folder);

  /// Throws if a run of `root`, whose monitors have been declared, would replace or remove a file of the user's.
  void require_free_for_run(const Section &root, const std::filesystem::path &folder);

  /// Where a check writes its fits: not over those of a run.
  std::filesystem::path folder_for_checked_fits(const std::filesystem::path &folder);

  /// Throws if a check would replace a file of the user's.
  void require_free_for_check(const Section &root, const std::filesystem::path &folder);
}
