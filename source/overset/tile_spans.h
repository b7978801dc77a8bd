#pragma once

#include "mesh/stencil_geometry.h"

#include <vector>

namespace hime::internal
{
  /// The points of a tile that are in use, in the order of their offsets.
  struct TileSpans
  {
    /// Its own discretization points.
    std::vector<Span> updated;

    /// These and their nearest neighbours, which may be interpolated, or lie in the halo or on a ghost line.
    std::vector<Span> near;

    /// All that the widest stencil reaches.
    std::vector<Span> reached;
  };
}
