#pragma once

#include "patch/curl_space.h"

namespace hime::internal
{
  /// Numbers the unknowns on the vertices and the lines of a patch, which its cells share. Across a periodic side they
  /// share them too.
  struct Skeleton
  {
    explicit Skeleton(const CurlSpace &space);

    /// The unknowns of a cell that belong to it, and the others.
    std::vector<int> outer, inner;

    /// A tangential component changes its sign on a line that runs the other way. On a magnetic mirror, where the
    /// unknowns are zero, the sign is 0.
    struct Link
    {
      int    number;
      double sign;

      /// Whether it lies on the upper side in y, and so is the unknown on the lower one a period later.
      bool is_shifted = false;
    };

    /// For each cell, one for each outer unknown.
    std::vector<Link> links;

    int size = 0;
  };
}
