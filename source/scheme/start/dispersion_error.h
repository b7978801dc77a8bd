#pragma once

#include <cmath>

namespace hime::internal
{
  /// The share by which a wave along an axis is too slow, if it gains the phase `kh` in a cell. The error of the time
  /// step cancels a part of that of the grid, by the square of the Courant number.
  inline double dispersion_error(const unsigned int order, const double kh, const double courant2)
  {
    return (1 - courant2) * (order == 2 ? kh * kh / 24 : (4 - courant2) * std::pow(kh, 4) / 720);
  }
}
