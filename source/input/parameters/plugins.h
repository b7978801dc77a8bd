#pragma once

#include <hime/base/section.h>

#include <typeinfo>

namespace hime::internal
{
  /// Loads a shared library, whose plugins register themselves. `entry` is the one that names it.
  void load_plugins(const std::filesystem::path &library, const Entry &entry);

  /// Whether a user's plugin has taken the place of hime's own.
  bool is_replaced(const std::type_info &interface, const std::string &name);
}
