#pragma once

#include "scheme/interface_piece.h"

namespace hime::internal
{
  struct FaceMedium
  {
    Medium medium;

    /// Along the normal.
    double inverse_spacing;
  };

  /// Inverts the dependence of the jumps on a normal or a tangential component of the ghost values. Only the pure
  /// normal derivatives and the linear part of the materials count, so the result is the same all along a face.
  GhostCorrections ghost_corrections(const std::array<FaceMedium, 2> &sides, const TimeStep &step, bool is_normal);
}
