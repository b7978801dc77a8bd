#pragma once

#include <hime/base/types.h>

#include <functional>
#include <string>
#include <vector>

namespace hime::internal
{
  /// Points of a closed curve at equal steps of a smooth parameter.
  using CurveSamples = std::vector<Point<2>>;

  constexpr std::size_t fewest_curve_samples = 1024, most_curve_samples = 131072;

  /// Within the limits above.
  std::size_t power_of_two_above(double count);

  /// Equally far apart, and so close that interpolate() is exact. The parameter of `curve` runs from 0 to 2π. Throws if
  /// the curve is open or not smooth.
  CurveSamples sample_evenly(const std::function<Point<2>(double)> &curve, const std::string &origin);

  /// Multiplies each Fourier mode by the gain for its number of waves.
  CurveSamples filtered(CurveSamples samples, const std::function<double(double)> &gain);

  /// The angle by which the samples turn to the left at each of them.
  std::vector<double> turns(const CurveSamples &samples);

  /// The largest second difference of a periodic sequence, and its place.
  std::pair<double, std::size_t> roughest(const std::vector<double> &values);

  /// Between the samples, with any real index.
  Point<2> interpolate(const CurveSamples &samples, double index);
}
