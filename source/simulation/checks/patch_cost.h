#pragma once

#include "geometry/regions.h"
#include "simulation/checks/cost.h"

namespace hime::internal
{
  /// That of the patch in a zone, with its factors. `bytes_for_each_point` is what the monitors add.
  template <int dim>
  Cost cost_of_patch(const Problem<dim> &problem, const Regions<dim> &regions, unsigned int zone,
                     const Discretization &discretization, double bytes_for_each_point);
}
