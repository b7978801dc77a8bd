#pragma once

#include "geometry/regions.h"
#include "simulation/checks/cost.h"

namespace hime::internal
{
  /// That of all patches, with their factors. `bytes_for_each_point` is what the monitors add.
  template <int dim>
  Cost cost_of_patches(const Problem<dim> &problem, const Regions<dim> &regions, const Discretization &discretization,
                       double bytes_for_each_point);
}
