#pragma once

#include "excitation/bare/bare_wave.h"
#include "excitation/bare/passband.h"

namespace hime::internal
{
  /// The field that the plane waves and the beams would make in a scene without its bounded bodies.
  struct BareField
  {
    /// Where the slabs are not linear, it has only the material through which the waves enter.
    Stack stack;
    bool  has_slabs;

    /// The end in x through which the first wave enters: the lower (0) or the upper (1).
    unsigned int entrance;

    std::vector<BareWave> waves = {};

    /// In 3D the waves of beams are so many that they are summed on a lattice alone.
    std::vector<BareWave> waves_of_beams = {};

    /// For each layer: the box that the lattice spans, and the largest wavenumber along each axis.
    struct Extent
    {
      Box<3>  box;
      Vector3 wavenumbers;
    };
    std::vector<Extent> extents = {};

    /// It is there with a Bloch vector.
    std::optional<Passband> passband = std::nullopt;

    unsigned int layer_of(const unsigned int stratum) const { return has_slabs ? stratum : 0; }
  };
}
