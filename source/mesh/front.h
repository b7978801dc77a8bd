#pragma once

#include <limits>

namespace hime::internal
{
  /// A plane of constant x beyond which nothing has changed yet, so that a step can leave those tiles out.
  struct Front
  {
    double x = std::numeric_limits<double>::infinity();

    bool has_reached(const double lowest_x) const { return x >= lowest_x; }
  };
}
