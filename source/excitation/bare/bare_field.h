#pragma once

#include "excitation/bare/bare_wave.h"

namespace hime::internal
{
  /// The field that the plane waves would make in a scene without its bounded bodies.
  struct BareField
  {
    /// Where the slabs are not linear, it has only the material through which the waves enter.
    Stack stack;
    bool  has_slabs;

    std::vector<BareWave> waves = {};

    unsigned int layer_of(const unsigned int stratum) const { return has_slabs ? stratum : 0; }
  };
}
