#pragma once

#include "scheme/setting.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// Holds the grids against the shortest wave in each material. It throws if they cannot carry one, and returns a
  /// warning if the phase of one is off by more than 1 % across the scene. Both name a `spacing` that would do.
  template <int dim>
  std::optional<std::string> check_resolution(const Problem<dim> &problem, const Setting<dim> &setting,
                                              double time_step, const Entry &spacing);
}
