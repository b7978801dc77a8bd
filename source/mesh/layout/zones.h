#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"

namespace hime::internal
{
  /// Divides a scene into regions. Patches get whatever fitted grids cannot do, or would do with tiny cells.
  /// Their zones do not depend on the refinement.
  template <int dim>
  Regions<dim> divide(const Scene<dim> &scene, const Discretization &discretization);
}
