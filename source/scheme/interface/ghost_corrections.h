#pragma once

#include "scheme/interface/interface_piece.h"

namespace hime::internal
{
  struct FaceMedium
  {
    TileMedium medium;

    /// Along the normal.
    double inverse_spacing;
  };

  /// A conductor is missing.
  using FaceMedia = std::array<std::optional<FaceMedium>, 2>;

  /// Inverts the dependence of the jumps on a normal or a tangential component of the ghost values. Only the pure
  /// normal derivatives and the linear part of the materials count, so the result is the same all along a face.
  GhostCorrections ghost_corrections(const FaceMedia &sides, const TimeStep &step, bool is_normal);
}
