#include "geometry/angles.h"
#include "geometry/outline/stroke.h"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <map>

namespace hime::internal
{
  namespace
  {
    /// The function must have opposite signs at the two ends.
    double root_between(const std::function<double(double)> &function, const double lower, const double upper)
    {
      std::uintmax_t iterations = 60;
      const auto [below, above] = boost::math::tools::toms748_solve(
        function, lower, upper, [](const double a, const double b) { return b - a < 1e-13; }, iterations);
      return (below + above) / 2;
    }
  }

  Stroke::Stroke(const std::function<Point<2>(double)> &path)
    : path(std::make_shared<const std::function<Point<2>(double)>>(path))
  {
  }

  Stroke::Stroke(const Point<2> &start, const Point<2> &end)
    : Stroke([=](const double s) { return start + s * (end - start); })
  {
    is_straight = true;
  }

  Tensor<1, 2> Stroke::tangent(const double s) const
  {
    const double       step = std::copysign(is_straight ? 1 : 1e-5, to - from), place = from + s * (to - from);
    const Tensor<1, 2> way = (*path)(place + step) - (*path)(place - step);
    return way / way.norm();
  }

  double Stroke::nearest(const Point<2> &point) const
  {
    const Point<2> start = (*this)(0), end = (*this)(1);
    if (is_straight)
      return std::clamp((point - start) * (end - start) / start.distance_square(end), 0., 1.);

    const auto slope = [&](const double s) { return ((*this)(s)-point) * tangent(s); };
    if (slope(0) < 0 && slope(1) > 0)
      return root_between(slope, 0, 1);
    return point.distance(start) < point.distance(end) ? 0 : 1;
  }

  double Stroke::bulge() const
  {
    return is_straight ? 0 : std::abs(cross((*this)(0.5) - (*this)(0), (*this)(1) - (*this)(0))) / chord();
  }

  Box<2> Stroke::box() const
  {
    Box<2> box = {(*this)(0), (*this)(0)};
    for (const double s : {0.25, 0.5, 0.75, 1.})
      box = box.joined({(*this)(s), (*this)(s)});
    return box.grown(is_straight ? 0 : 0.02 * chord());
  }

  Stroke Stroke::part(const double first, const double last) const
  {
    Stroke result = *this;
    result.from   = from + first * (to - from);
    result.to     = from + last * (to - from);
    return result;
  }

  std::optional<Stroke> Stroke::joined(const Stroke &next) const
  {
    if (path != next.path || shift != next.shift || to != next.from)
      return std::nullopt;
    Stroke both = *this;
    both.to     = next.to;
    return both;
  }

  Stroke Stroke::reflected() const
  {
    Stroke image([own = *this](const double s) { return Point<2>(-own(s)[0], own(s)[1]); });
    image.is_straight = is_straight;
    image.is_of_mesh  = is_of_mesh;
    return image;
  }

  Stroke Stroke::shifted(const Tensor<1, 2> &way) const
  {
    Stroke result = *this;
    result.shift += way;
    return result;
  }

  void Stroke::add_gentle_parts(std::vector<Stroke> &parts) const
  {
    constexpr int n_samples = 16;
    double        turn      = 0;
    for (int i = 0; i < n_samples && !is_straight; ++i)
    {
      const Tensor<1, 2> before = tangent(1. * i / n_samples), after = tangent((i + 1.) / n_samples);
      turn += std::abs(std::atan2(cross(before, after), before * after));
    }

    if (turn < 1.01 * full_turn / 8 || std::abs(to - from) < 1e-6)
      return parts.push_back(*this);
    part(0, 0.5).add_gentle_parts(parts);
    part(0.5, 1).add_gentle_parts(parts);
  }

  std::vector<Point<2>> crossings(const Stroke &a, const Stroke &b, const double tolerance)
  {
    // How far a point of the first lies to the left of the second, which goes on straight beyond its ends.
    const auto height = [&](const double s)
    {
      const double foot = b.nearest(a(s));
      return cross(b.tangent(foot), a(s) - b(foot));
    };

    const int                n = a.is_straight && b.is_straight ? 1 : 8;
    std::vector<double>      samples;
    std::map<double, double> clear;
    for (int i = 0; i <= n; ++i)
      if (std::abs(samples.emplace_back(height(1. * i / n))) > tolerance)
        clear[1. * i / n] = samples.back();
    if (clear.empty())
      return {};

    // Between two samples the strokes may touch, or cross twice.
    std::vector<double> found;
    for (int i = 0; i <= n && n > 1; ++i)
    {
      const int before = std::max(0, i - 1), after = std::min(n, i + 1);
      if (std::abs(samples[i]) > std::min(std::abs(samples[before]), std::abs(samples[after])))
        continue;
      const double sign     = samples[before] + samples[after] > 0 ? 1 : -1;
      const auto [s, least] = boost::math::tools::brent_find_minima([&](const double t) { return sign * height(t); },
                                                                    1. * before / n, 1. * after / n, 30);
      const auto touches_at_end = [&, s = s](const int end)
      { return std::abs(samples[end * n]) <= tolerance && std::abs(s - end) < 1. / n; };
      if (std::abs(least) > tolerance)
        clear[s] = sign * least;
      else if (!touches_at_end(0) && !touches_at_end(1))
        found.push_back(s);
    }
    for (auto lower = clear.begin(), upper = std::next(lower); upper != clear.end(); lower = upper++)
      if (lower->second * upper->second < 0)
        found.push_back(root_between(height, lower->first, upper->first));

    std::vector<Point<2>> points;
    for (const double s : found)
      if (b.distance(a(s)) <= 2 * tolerance)
        points.push_back(a(s));
    return points;
  }
}
