#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// Loads a shared library, whose plugins register themselves. `entry` is the one that names it.
  void load_plugins(const std::filesystem::path &library, const Entry &entry);
}
