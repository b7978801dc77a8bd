#pragma once

namespace hime::internal
{
  /// The widest interpolation, in space or time: five points at order 4.
  constexpr int max_stencil_width = 5;

  /// The value at `x` of the polynomial that is one at `node`, and zero at the other integers from 0 to `width - 1`.
  inline double lagrange_weight(const int node, const int width, const double x)
  {
    double numerator = 1, denominator = 1;
    for (int other = 0; other < width; ++other)
      if (other != node)
      {
        numerator *= x - other;
        denominator *= node - other;
      }
    return numerator / denominator;
  }
}
