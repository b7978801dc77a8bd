#pragma once

#include "base/simd/instruction_set.h"

namespace hime::internal
{
  /// Fills `n_lines` ghost lines beyond `count` points of a face, with errors of order `order + 1`.
  template <InstructionSet set>
  void extrapolate(double *face, int count, int outward, int n_lines, unsigned int order);

  /// Sets the first ghost line of `before` so that `now - before` is extrapolated there, at order 4.
  template <InstructionSet set>
  void extrapolate_change(const double *now, double *before, int count, int outward);
}
