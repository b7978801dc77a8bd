#pragma once

#include "patch/planar_element.h"

namespace hime::internal
{
  /// Numbers the unknowns that the cells of a patch share. Across a periodic side they share them too.
  struct Skeleton
  {
    /// The unknowns of a cell that belong to it, and the others.
    std::vector<int> outer, inner;

    /// A tangential component changes its sign on a line that runs the other way. Where the unknowns are zero, as on a
    /// magnetic mirror, the sign is 0.
    struct Link
    {
      int    number;
      double sign;

      /// For each axis of the 2D mesh, whether it lies on the upper side, and so is the unknown on the lower one a
      /// period later.
      std::array<bool, 2> is_shifted = {};
    };

    /// For each cell, one for each outer unknown.
    std::vector<Link> links;

    int size = 0;
  };

  /// That of the vertices and the lines of a 2D mesh. If it `ends_on_axis`, the unknowns are zero on the lower side of
  /// the second coordinate.
  Skeleton planar_skeleton(const Patch<2> &patch, const PlanarElement &element, bool ends_on_axis = false);
}
