#pragma once

#include <hime/base/section.h>

#include <filesystem>
#include <vector>

// The entries of a parameter file that belong to no plugin. A run and the parameter reference both use these.
namespace hime::internal::Declarations
{
  /// Returns the libraries that the entry Plugins names.
  std::vector<std::filesystem::path> top_level(Section &root);

  void domain(Section &section, unsigned int dim);
  void material(Section &section);
  void body(Section &section);
  void hole(Section &section);
  void source(Section &section);
  void monitor(Section &section);
  void decay(Section &section);
  void checkpoints(Section &section);
  void discretization(Section &section);

  inline std::string boundary_key(const unsigned int axis)
  {
    return concatenate("Boundary ", "xyz"[axis]);
  }
}
