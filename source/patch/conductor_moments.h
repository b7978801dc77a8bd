#pragma once

#include "mesh/patches/patch.h"

namespace hime::internal
{
  /// A Gauss point of a patch, and the vector by which D there counts.
  struct MomentWeight
  {
    unsigned int tile;
    int          offset;
    Tensor<1, 2> vector;
  };

  /// The weights that sum D to the dipole moment, along an axis, of the charges on the conductors in a patch. There are
  /// none if a conductor runs through the whole period along that axis.
  ///
  /// The moment is -∫ D·∇χ, where χ is the coordinate on the conductors, and zero beyond the cells that touch them.
  /// On a conductor that crosses a periodic side, it goes on without a jump.
  /// Unlike an integral over their surfaces, this is exact for the elements, also at a corner.
  std::optional<std::vector<MomentWeight>> conductor_moments(const Patch<2> &patch, unsigned int axis);
}
