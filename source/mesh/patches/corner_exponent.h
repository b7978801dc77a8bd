#pragma once

#include <hime/base/types.h>

#include <algorithm>
#include <complex>
#include <functional>
#include <vector>

namespace hime::internal
{
  /// The angles at which lines leave a corner, rising, each with the material that follows it counterclockwise.
  using Sectors = std::vector<std::pair<double, MaterialId>>;

  /// Near a corner the potential of E goes as r^λ. Returns the least real part of a λ, or 1 if that is less. It is near
  /// zero where a metal with little loss traps the light in the corner.
  double corner_exponent(const Sectors &sectors, const std::function<std::complex<double>(MaterialId)> &permittivity);

  /// A few of many frequencies, which cover their range, so that the exponents need not be found for all.
  inline std::vector<double> thinned(std::vector<double> omegas)
  {
    constexpr std::size_t most = 20;
    std::sort(omegas.begin(), omegas.end());
    std::vector<double> few;
    for (std::size_t i = 0, n = std::min(most, omegas.size()); i < n; ++i)
      few.push_back(omegas[i * (omegas.size() - 1) / std::max<std::size_t>(1, n - 1)]);
    return few;
  }
}
