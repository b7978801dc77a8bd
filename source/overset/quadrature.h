// Integrals as weighted sums over discretization points. They count overlaps once, and keep the order of the scheme:
// each is a Gauss rule on the true geometry, whose nodes pass their weights on to their donors. A process gets the
// weights of its own points.

#pragma once

#include <hime/overset/coupling.h>

#include "geometry/regions.h"

namespace hime::internal
{
  struct WeightedPoint
  {
    unsigned int tile;
    int          offset;
    double       weight;
  };

  /// For the whole domain: a scalar, which is zero at all other points.
  template <int dim>
  GridFunction volume_weights(const Overset::Coupling<dim> &coupling);

  /// For the surface that lies `height` above a face.
  template <int dim>
  std::vector<WeightedPoint> face_weights(const Overset::Coupling<dim> &coupling, const Face &face, double height = 0);

  /// For the lower (0) or upper (1) side of a stratum along an axis, or the plane `height` within it.
  template <int dim>
  std::vector<WeightedPoint> side_weights(const Overset::Coupling<dim> &coupling, unsigned int stratum,
                                          unsigned int axis, unsigned int side, double height = 0);
}
