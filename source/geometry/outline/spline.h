#pragma once

#include "geometry/outline/curve_samples.h"

namespace hime::internal
{
  /// A smooth closed curve through the points, with a parameter from 0 to 2π: see Curve.
  std::function<Point<2>(double)> curve_through(const std::vector<Point<2>> &points, const std::string &origin);
}
