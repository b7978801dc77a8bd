#pragma once

#include "mesh/layout/large_body.h"

namespace hime::internal
{
  template <int dim>
  struct PatchNeeds
  {
    /// The boxes around all that needs a patch: corners and contacts, and the gaps, curves, layers and metals for which
    /// fitted grids would need far smaller cells.
    std::vector<Box<dim>> features;

    /// By the number of their body: those of which a patch need only hold a part. 3D has none.
    std::map<unsigned int, LargeBody> large_bodies;
  };

  /// `regions` has only its strata.
  template <int dim>
  PatchNeeds<dim> find_patch_needs(const Regions<dim> &regions, const Painting<dim> &painting,
                                   const Discretization &discretization);
}
