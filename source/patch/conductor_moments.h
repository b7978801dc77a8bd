#pragma once

#include "mesh/patches/patch.h"

namespace hime::internal
{
  /// A Gauss point of a patch, and the vector by which D there counts.
  template <int dim>
  struct MomentWeight
  {
    unsigned int   tile;
    int            offset;
    Tensor<1, dim> vector;
  };

  /// The weights that sum D to the dipole moment, along an axis, of the charges on the conductors in a patch. There are
  /// none if a conductor runs through the whole period along that axis.
  ///
  /// The moment is -∫ D·∇χ, where χ is the coordinate on the conductors, and zero beyond the cells that touch them.
  /// On a conductor that crosses a periodic side, it goes on without a jump.
  /// Unlike an integral over their surfaces, this is exact for the elements, also at a corner.
  std::optional<std::vector<MomentWeight<2>>> conductor_moments(const Patch<2> &patch, unsigned int axis);

  /// The same in 3D, where there are none if a conductor touches a periodic side along that axis, or both mirrors.
  ///
  /// The moment is the coordinate times the flux of D out of the conductors. On the unit cell, the flux of a curl is a
  /// polynomial, so this is exact too.
  std::optional<std::vector<MomentWeight<3>>> conductor_moments(const Patch<3> &patch, unsigned int axis);
}
