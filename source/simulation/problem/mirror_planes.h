#pragma once

#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// The planes in which a problem is symmetric, as far as its entry Symmetry lets a run use them. Throws if that entry
  /// names a plane in which it is not.
  template <int dim>
  std::vector<Mirror> find_mirror_planes(const Problem<dim> &problem);

  /// Tells the user of them, in one line.
  std::string describe(const std::vector<Mirror> &mirrors);
}
