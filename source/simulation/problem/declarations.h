#pragma once

#include <hime/base/section.h>

#include "input/subjects.h"

#include <filesystem>
#include <vector>

// The entries of a parameter file that belong to no plugin. A run, the parameter reference and a driver's
// ParameterHandler all use these.
namespace hime::internal::Declarations
{
  /// Returns the libraries that the entry Plugins names.
  std::vector<std::filesystem::path> top_level(Section &root);

  /// The subsections that every file has.
  void fixed_subsections(Section &root, unsigned int dim);

  /// The subsections that the user has named, with the entries of their plugins. It refuses any other entry in them.
  template <int dim>
  void named_subsections(Section &root);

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
    return Subjects::boundary(axis).path.back();
  }
}
