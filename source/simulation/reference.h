#pragma once

#include <hime/base/section.h>

#include <string>

// Both are made from the declarations of the entries, with those of all plugins that are loaded.
namespace hime::internal
{
  /// A parameter file that runs as it is, and has all other entries as comments.
  std::string parameter_template();

  /// Markdown.
  std::string parameter_reference();

  /// If `message` rejects an entry of `root` that is known in another subsection, it says where in place of its advice.
  std::string with_place_of_entry(const Section &root, const std::string &message);
}
