#pragma once

#include "geometry/painting/painting.h"
#include "geometry/painting/zone.h"

namespace hime::internal
{
  /// The distance from a point in a zone to the nearest face, surface or wall, or `most` if that is less.
  template <int dim>
  double gap_to_surfaces(const Painting<dim> &painting, const Zone<dim> &zone, const Point<dim> &point,
                         const double most)
  {
    double gap = most;
    for (const double x : painting.faces_between(point[0] - most, point[0] + most))
      gap = std::min(gap, std::abs(x - point[0]));
    for (unsigned int d = 0; d < dim; ++d)
      for (const unsigned int side : {0, 1})
        if (zone.sides[d][side] == ZoneSide::wall)
          gap = std::min(gap, std::abs((side == 0 ? zone.box.lower : zone.box.upper)[d] - point[d]));
    for (const auto &hit : painting.figures_in(Box<dim>{point, point}.grown(1.2 * most)))
      for (const double offset : painting.figures[hit.box].offsets)
        gap = std::min(gap, std::abs(painting.figures[hit.box].distance(point - hit.shift) - offset));
    return gap;
  }
}
