#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"

namespace hime::internal
{
  /// The boxes around all that needs a patch: corners and contacts, and the gaps, curves, layers and metals for which
  /// fitted grids would need far smaller cells. `regions` has only its strata.
  std::vector<Box<2>> features_for_patches(const Regions<2> &regions, const Painting<2> &painting,
                                           const Discretization &discretization);
}
