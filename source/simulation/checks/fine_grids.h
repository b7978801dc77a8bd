#pragma once

#include "base/fault.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// The body, coating or metal that needs the finest cells, if these are far finer than the spacing. It is a message
  /// that starts with the path of the entry, and says what would help.
  template <int dim>
  std::optional<Fault> cause_of_fine_grids(const Problem<dim> &problem);
}
