#pragma once

#include "excitation/band.h"
#include "excitation/bare/ray.h"
#include "excitation/bare/stack_wave.h"
#include "geometry/box.h"

namespace hime::internal
{
  /// The plane waves that add up to a beam within `reach`. Their directions are the same at all frequencies, and lie on
  /// an even lattice. So the beam has copies beside it, which all miss the reach.
  ///
  /// A Gaussian of waist w has the weight exp(-(k w u)²/4) on the wave whose direction has the part u across the beam.
  std::vector<Ray> rays_of_beam(const Source &source, const SourceBand &band, const Stack &stack, const Box<3> &domain,
                                const Box<3> &reach, unsigned int dim);

  /// The corner of a box that lies lowest along a direction.
  Point<3> first_corner(const Box<3> &box, const Vector3 &direction);
}
