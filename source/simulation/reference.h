#pragma once

#include <hime/base/section.h>

#include <string>

namespace hime::internal
{
  /// A short parameter file to start from, which runs as it is.
  std::string parameter_template();

  /// All entries as Markdown, from their declarations. It covers the plugins that are loaded.
  std::string parameter_reference();

  /// If `message` rejects an entry of `root` that is known in another subsection, it says where in place of its advice.
  std::string with_place_of_entry(const Section &root, const std::string &message);
}
