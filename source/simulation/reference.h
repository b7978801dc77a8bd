#pragma once

#include <string>

// Both are made from the declarations of the entries, with those of all plugins that are loaded.
namespace hime::internal
{
  /// A parameter file that runs as it is, and has all other entries as comments.
  std::string parameter_template();

  /// Markdown.
  std::string parameter_reference();
}
