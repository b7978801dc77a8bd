// Whether the run of a parameter file, with its monitors, fits into the memory. All processes make each call.

#pragma once

#include "simulation/checks/cost.h"

namespace hime::internal
{
  /// Throws if it does not.
  template <int dim>
  Cost affordable_cost(Section &root, const Problem<dim> &problem, const Processes &processes);

  /// Thousands of curved bodies take minutes just to read. This reads some, and throws if all clearly cannot fit.
  template <int dim>
  void refuse_crowd_early(const Section &root, std::ostream &progress, const Processes &processes);
}
