// What a run says about bodies that overlap, and about their corners.

#pragma once

#include "scheme/setting.h"
#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// One line that says which bodies overlap, and which of them win, if any do.
  template <int dim>
  std::optional<std::string> note_on_overlaps(const Scene<dim> &scene, const Regions<dim> &regions);

  /// Returns a warning if the field at a sharp corner has no limit, or nearly none, at a frequency of the run.
  template <int dim>
  std::optional<std::string> check_corners(const Problem<dim> &problem, const Setting<dim> &setting);
}
