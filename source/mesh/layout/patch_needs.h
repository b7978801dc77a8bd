#pragma once

#include "mesh/layout/large_body.h"

namespace hime::internal
{
  struct PatchNeeds
  {
    /// The boxes around all that needs a patch: corners and contacts, and the gaps, curves, layers and metals for which
    /// fitted grids would need far smaller cells.
    std::vector<Box<2>> features;

    /// By the number of their body: those of which a patch need only hold a part.
    std::map<unsigned int, LargeBody> large_bodies;
  };

  /// `regions` has only its strata.
  PatchNeeds find_patch_needs(const Regions<2> &regions, const Painting<2> &painting,
                              const Discretization &discretization);
}
