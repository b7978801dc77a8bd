#include <hime/base/error.h>

#include "base/lagrange.h"
#include "geometry/angles.h"
#include "geometry/outline/curve_samples.h"
#include "input/text.h"

#include <fftw3.h>

namespace hime::internal
{
  namespace
  {

    /// Parameters, from 0 up to 2π, that split the polygon of the present ones into `count` equal lengths.
    std::vector<double> spread(const std::vector<double> &parameters, const CurveSamples &samples,
                               const std::size_t count)
    {
      std::vector<double> lengths = {0};
      for (std::size_t i = 0; i < samples.size(); ++i)
        lengths.push_back(lengths.back() + samples[i].distance(samples[(i + 1) % samples.size()]));

      std::vector<double> result(count + 1, full_turn);
      for (std::size_t i = 0, j = 0; i < count; ++i)
      {
        const double wanted = lengths.back() * i / count;
        while (lengths[j + 1] <= wanted)
          ++j;
        result[i] =
          parameters[j] + (parameters[j + 1] - parameters[j]) * (wanted - lengths[j]) / (lengths[j + 1] - lengths[j]);
      }
      return result;
    }
  }

  std::size_t power_of_two_above(const double count)
  {
    std::size_t result = fewest_curve_samples;
    while (result < count && result < most_curve_samples)
      result *= 2;
    return result;
  }

  CurveSamples sample_evenly(const std::function<Point<2>(double)> &curve, const std::string &origin)
  {
    // The gap that a pi of a few digits leaves is spread over the curve.
    const Tensor<1, 2> gap = curve(full_turn) - curve(0);

    std::vector<double> parameters(fewest_curve_samples + 1);
    for (std::size_t i = 0; i < parameters.size(); ++i)
      parameters[i] = full_turn * i / fewest_curve_samples;
    CurveSamples samples;
    const auto   evaluate = [&]
    {
      samples.resize(parameters.size() - 1);
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = curve(parameters[i]) - parameters[i] / full_turn * gap;
    };
    evaluate();

    double size = 0;
    for (const Point<2> &sample : samples)
      size = std::max(size, sample.distance(samples[0]));
    AssertThrow(gap.norm() <= 1e-5 * size,
                Error(origin, ": the curve does not close; s = 0 gives ", coordinates(curve(0)),
                      ", and s = 2 pi gives ", coordinates(curve(full_turn)), "."));
    AssertThrow(size > 0 && std::isfinite(size), Error(origin, ": the curve has no extent; it must depend on s."));

    for (std::size_t count = fewest_curve_samples;; count *= 2)
    {
      for (int iteration = 0; iteration < (count == fewest_curve_samples ? 16 : 6); ++iteration)
      {
        parameters = spread(parameters, samples, count);
        evaluate();
      }

      const std::vector<double> angles = turns(samples);
      const auto [least, most]         = std::minmax_element(angles.begin(), angles.end());
      const double sharpest            = std::max(-*least, *most);
      const auto [roughness, place]    = roughest(angles);
      if (sharpest < 0.03 && roughness < 0.003 * sharpest)
        return samples;
      AssertThrow(count < most_curve_samples,
                  Error(origin, ": the outline has a sharp corner, or a jump in curvature, near ",
                        coordinates(samples[place], size),
                        "; round it, for example with Shape = polygon and a Corner radius."));
    }
  }

  CurveSamples filtered(CurveSamples samples, const std::function<double(double)> &gain)
  {
    const int  count     = static_cast<int>(samples.size());
    const auto transform = [&](const int sign)
    {
      static_assert(sizeof(Point<2>) == sizeof(fftw_complex));
      auto *const values = reinterpret_cast<fftw_complex *>(samples.data());
      fftw_plan   plan   = fftw_plan_dft_1d(count, values, values, sign, FFTW_ESTIMATE);
      fftw_execute(plan);
      fftw_destroy_plan(plan);
    };

    transform(FFTW_FORWARD);
    for (int k = 0; k < count; ++k)
      samples[k] *= gain(std::min(k, count - k)) / count;
    transform(FFTW_BACKWARD);
    return samples;
  }

  std::vector<double> turns(const CurveSamples &samples)
  {
    const std::size_t   n = samples.size();
    std::vector<double> angles(n);
    for (std::size_t i = 0; i < n; ++i)
    {
      const Tensor<1, 2> in = samples[i] - samples[(i + n - 1) % n], out = samples[(i + 1) % n] - samples[i];
      angles[i] = std::atan2(in[0] * out[1] - in[1] * out[0], in * out);
    }
    return angles;
  }

  std::pair<double, std::size_t> roughest(const std::vector<double> &values)
  {
    const std::size_t              n      = values.size();
    std::pair<double, std::size_t> result = {0, 0};
    for (std::size_t i = 0; i < n; ++i)
      result = std::max(result, {std::abs(values[(i + 1) % n] - 2 * values[i] + values[(i + n - 1) % n]), i});
    return result;
  }

  Point<2> interpolate(const CurveSamples &samples, const double index)
  {
    constexpr int width = 8;
    const long    n = static_cast<long>(samples.size()), first = std::lround(std::floor(index)) - (width / 2 - 1);

    Point<2> sum;
    for (long i = 0, j = (first % n + n) % n; i < width; ++i, j = j + 1 < n ? j + 1 : 0)
      sum += lagrange_weight(i, width, index - first) * samples[j];
    return sum;
  }
}
