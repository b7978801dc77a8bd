#pragma once

#include <hime/base/section.h>

#include "geometry/regions.h"
#include "input/text.h"

namespace hime::internal
{
  inline void declare_points(Section &section)
  {
    section.declare("Points", "The coordinates of each point, with semicolons between the points [length].");
  }

  /// Throws unless there are some, and all lie in the domain.
  template <int dim>
  std::vector<Point<dim>> read_listed_points(const Section &section, const Regions<dim> &regions)
  {
    std::vector<Point<dim>> points;
    for (const Entry &entry : section["Points"].parts(";"))
    {
      const Point<dim> &point = points.emplace_back(entry.point<dim>());
      AssertThrow(regions.is_in_domain(point),
                  entry.error("the point ", coordinates(point), " lies outside the domain, which reaches from ",
                              coordinates(regions.domain.lower), " to ", coordinates(regions.domain.upper), "."));
    }
    AssertThrow(!points.empty(), section["Points"].error("names no point."));
    return points;
  }
}
