#pragma once

#include "material/linear_medium.h"

namespace hime::internal::LevelDiagram
{
  void declare_parameters(Section &section);

  /// The matrices for a diagram, whose populations are shares of the atoms. A cross section depends on the host.
  Atoms read(const Section &section, const LinearMedium &host, double permeability);

  /// An expression for each level.
  std::vector<std::function<double(const Point<3> &)>> read_populations(const Entry &entry);
}
