// Integrals as weighted sums over discretization points. They count overlaps once, and keep the order of the scheme:
// each is a Gauss rule on the true geometry, whose nodes pass their weights on to their donors. A process gets the
// weights of its own points.
//
// With mirror planes they cover the part that is kept. Donors beyond a plane then pass their weights on to their
// images, so the integrand must be even.

#pragma once

#include <hime/overset/coupling.h>

#include "overset/holes.h"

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

  /// A hole, and the surfaces whose insides count as a part of it.
  template <int dim>
  struct FilledHole
  {
    const Hole<dim>                  *hole;
    std::vector<const Surface<dim> *> surfaces;
  };

  /// For what each hole adds to a sum over the discretization points of its grid, in which each stands for one cell.
  template <int dim>
  std::vector<std::vector<WeightedPoint>> hole_weights(const Overset::Coupling<dim>       &coupling,
                                                       const std::vector<FilledHole<dim>> &holes);

  /// For the surface that lies `height` above a face.
  template <int dim>
  std::vector<WeightedPoint> face_weights(const Overset::Coupling<dim> &coupling, const Face &face, double height = 0);

  /// For the lower (0) or upper (1) side of a stratum along an axis, or the plane `height` within it.
  template <int dim>
  std::vector<WeightedPoint> side_weights(const Overset::Coupling<dim> &coupling, unsigned int stratum,
                                          unsigned int axis, unsigned int side, double height = 0);
}
