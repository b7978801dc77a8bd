#include "geometry/angles.h"
#include "geometry/outline/point_list.h"
#include "geometry/outline/spline.h"

namespace hime::internal
{
  namespace
  {

    /// A periodic spline. It is quintic, since the normals of a cubic one are too rough for a fourth-order grid.
    class Spline
    {
    public:
      explicit Spline(const std::vector<Point<2>> &points)
      {
        // With the lengths of the polygon as its parameter it is of fourth order, and with its own lengths of sixth.
        std::vector<double> lengths(points.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          lengths[i] = points[i].distance(points[(i + 1) % points.size()]);
        fit(points, lengths);
        for (std::size_t i = 0; i < points.size(); ++i)
          lengths[i] = (4 * chords(i, 16) - chords(i, 8)) / 3;
        fit(points, lengths);
      }

      Point<2> operator()(const double parameter) const
      {
        const double t        = knots[padding] + parameter / full_turn * perimeter;
        const int    interval = std::upper_bound(knots.begin(), knots.end(), t) - knots.begin() - 1;
        const Basis  values   = basis(interval, t);
        Point<2>     sum;
        for (int k = 0; k <= degree; ++k)
          sum += values[k] * coefficients[interval - reach + k];
        return sum;
      }

      double perimeter = 0;

    private:
      static constexpr int degree = 5, reach = 2, padding = 64;
      using Basis = std::array<double, degree + 1>;

      void fit(const std::vector<Point<2>> &points, const std::vector<double> &lengths)
      {
        // The list goes on beyond its ends for so long that the way it stops there does not matter.
        const int n = static_cast<int>(points.size());
        knots       = {0};
        coefficients.clear();
        for (int i = -padding; i <= n + padding; ++i)
        {
          coefficients.push_back(points[(i % n + n) % n]);
          knots.push_back(knots.back() + lengths[(i % n + n) % n]);
        }
        knots.pop_back();
        perimeter = knots[padding + n] - knots[padding];
        solve();
      }

      /// The length from point i to the next, along `count` chords.
      double chords(const std::size_t i, const int count) const
      {
        const double from = knots[padding + i] - knots[padding],
                     step = (knots[padding + i + 1] - knots[padding + i]) / count;
        const auto at     = [&](const int k) { return (*this)(full_turn * (from + k * step) / perimeter); };
        double     sum    = 0;
        for (int k = 0; k < count; ++k)
          sum += at(k).distance(at(k + 1));
        return sum;
      }

      /// The B-splines that are centred on the knots from `interval - reach` on, by de Boor's recurrence.
      Basis basis(const int interval, const double t) const
      {
        Basis values = {{1}};
        for (int order = 1; order <= degree; ++order)
          for (int k = order - 1; k >= 0; --k)
          {
            const double lower = knots[interval + k + 1 - order],
                         share = (t - lower) / (knots[interval + k + 1] - lower);
            values[k + 1] += share * values[k];
            values[k] *= 1 - share;
          }
        return values;
      }

      /// The matrix is banded and totally positive, so elimination needs no pivots.
      void solve()
      {
        const int          n = static_cast<int>(knots.size());
        std::vector<Basis> rows(n, {{0, 0, 1}});
        for (int i = degree; i < n - degree; ++i)
        {
          rows[i] = basis(i, knots[i]);
          for (int k = 0; k < reach; ++k)
          {
            const int    above  = i - reach + k;
            const double factor = rows[i][k] / rows[above][reach];
            for (int j = 1; j <= reach; ++j)
              rows[i][k + j] -= factor * rows[above][reach + j];
            coefficients[i] -= factor * coefficients[above];
          }
        }
        for (int i = n - degree - 1; i >= degree; --i)
        {
          for (int j = 1; j <= reach; ++j)
            coefficients[i] -= rows[i][reach + j] * coefficients[i + j];
          coefficients[i] /= rows[i][reach];
        }
      }

      std::vector<double>   knots;
      std::vector<Point<2>> coefficients;
    };

    /// The unit of the last decimal place, judged from the largest coordinates, since small ones may have more places.
    double rounding_unit(const std::vector<Point<2>> &points)
    {
      std::vector<double> sizes;
      for (const Point<2> &point : points)
        sizes.insert(sizes.end(), {std::abs(point[0]), std::abs(point[1])});
      std::sort(sizes.rbegin(), sizes.rend());
      sizes.resize(sizes.size() / 4);

      for (int places = 0; places < 12; ++places)
      {
        const double unit = std::pow(10, std::floor(std::log10(sizes[0])) - places);
        if (std::all_of(sizes.begin(), sizes.end(),
                        [&](const double size) { return std::abs(std::remainder(size, unit)) < 1e-3 * unit; }))
          return unit;
      }
      return 0;
    }

    /// The curve of the fewest waves that stays within `tolerance`.
    CurveSamples smoothest(const CurveSamples &samples, const double tolerance)
    {
      for (double cutoff = 2; cutoff < samples.size(); cutoff *= 1.15)
      {
        CurveSamples smooth = filtered(samples, [&](const double k) { return std::exp(-std::pow(k / cutoff, 8)); });
        if (std::equal(smooth.begin(), smooth.end(), samples.begin(),
                       [&](const auto &a, const auto &b) { return a.distance(b) <= tolerance; }))
          return smooth;
      }
      return samples;
    }
  }

  std::function<Point<2>(double)> curve_through(const std::vector<Point<2>> &points, const std::string &origin)
  {
    const std::vector<Point<2>> distinct = distinct_points(points, origin);
    Spline                      spline(distinct);

    // Round numbers that are far from fine are meant exactly. Other rounding matters once it shows in the curvature.
    const double unit = rounding_unit(distinct), step = spline.perimeter / distinct.size();
    if (unit > 1e-3 * spline.perimeter || unit / (step * step) < 0.01 * full_turn / spline.perimeter)
      return spline;

    CurveSamples samples(power_of_two_above(8. * distinct.size()));
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] = spline(full_turn * i / samples.size());
    return [smooth = smoothest(samples, unit)](const double s)
    { return interpolate(smooth, s / full_turn * smooth.size()); };
  }
}
