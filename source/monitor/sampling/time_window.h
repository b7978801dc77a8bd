#pragma once

#include "base/lagrange.h"

#include <array>
#include <cmath>

namespace hime::internal
{
  /// The weights that give a polynomial in time, its slope and its integral, from its values at `width` steps in a
  /// row. Times are in steps from the first.
  struct TimeWindow
  {
    using Weights = std::array<double, max_stencil_width>;

    Weights value(const double time) const
    {
      Weights weights = {};
      for (int step = 0; step < width; ++step)
        weights[step] = lagrange_weight(step, width, time);
      return weights;
    }

    /// This difference is exact up to the fourth degree.
    Weights slope(const double time) const
    {
      return combined<4>({{{time - 2, 1. / 12}, {time - 1, -2. / 3}, {time + 1, 2. / 3}, {time + 2, -1. / 12}}});
    }

    Weights integral(const double from, const double to) const
    {
      const double middle = (from + to) / 2, half = (to - from) / 2, gauss = std::sqrt(0.6) * half;
      return combined<3>({{{middle - gauss, 5 * half / 9}, {middle, 8 * half / 9}, {middle + gauss, 5 * half / 9}}});
    }

    template <std::size_t n>
    Weights combined(const std::array<std::array<double, 2>, n> &times_and_factors) const
    {
      Weights weights = {};
      for (const auto &[time, factor] : times_and_factors)
        for (int step = 0; step < width; ++step)
          weights[step] += factor * lagrange_weight(step, width, time);
      return weights;
    }

    int width;
  };
}
