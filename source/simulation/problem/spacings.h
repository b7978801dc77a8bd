#pragma once

#include <vector>

namespace hime::internal
{
  /// What a `Tolerance` makes of the grids.
  struct Spacings
  {
    /// The largest of all, and that in each material. The refinement divides them.
    double              largest = 0;
    std::vector<double> in_materials;

    double refinement = 1;
  };
}
