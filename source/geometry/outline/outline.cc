#include "geometry/outline/outline.h"
#include "geometry/outline/stroke.h"
#include "input/text.h"

#include <deal.II/numerics/rtree.h>

namespace hime::internal
{
  namespace
  {
    /// The points that stand in for the curve in searches over all pairs.
    constexpr std::size_t n_paired = 2048;
  }

  struct Outline::Tree
  {
    using Leaf = std::pair<Point<2>, std::size_t>;
    dealii::RTree<Leaf> leaves;
  };

  Outline::Outline(CurveSamples samples, const std::string &origin)
    : inner_radius(std::numeric_limits<double>::infinity())
    , outer_radius(inner_radius)
    , points(std::move(samples))
  {
    const std::size_t n    = points.size();
    double            area = 0;
    for (std::size_t i = 0; i < n; ++i)
    {
      area += cross(points[i] - points[0], points[(i + 1) % n] - points[0]);
      step += points[i].distance(points[(i + 1) % n]) / n;
    }
    if (area < 0)
      std::reverse(points.begin() + 1, points.end());

    for (const double angle : turns(points))
      curvatures.push_back(angle / step);
    for (std::size_t i = 0; i < n; ++i)
    {
      const auto         across  = [&](const std::size_t j) { return points[(i + j) % n] - points[(i + n - j) % n]; };
      const Tensor<1, 2> tangent = 672. * across(1) - 168. * across(2) + 32. * across(3) - 3. * across(4);
      normals.push_back(Point<2>(tangent[1], -tangent[0]) / tangent.norm());
    }

    check_simple(origin);
    find_radii(origin);

    while (n / stride > 256 && 2 * stride * step < std::min(inner_radius, outer_radius) / 6)
      stride *= 2;
    std::vector<Tree::Leaf> leaves;
    for (std::size_t i = 0; i < n; i += stride)
      leaves.emplace_back(points[i], i);
    tree = std::make_shared<Tree>(Tree{dealii::pack_rtree(leaves)});
  }

  void Outline::check_simple(const std::string &origin) const
  {
    const std::size_t n = points.size(), skip = std::max<std::size_t>(1, n / n_paired);
    for (std::size_t i = 0; i < n; i += skip)
      for (std::size_t j = 0; j + skip < i; j += skip)
      {
        const Tensor<1, 2> a = points[(i + skip) % n] - points[i], b = points[j + skip] - points[j],
                           apart = points[j] - points[i];
        const double on_a = cross(apart, b) / cross(a, b), on_b = cross(apart, a) / cross(a, b);
        const bool   are_neighbors = j == 0 && i + skip == n;
        AssertThrow(are_neighbors || apart.norm_square() > 4 * a.norm_square() + 4 * b.norm_square() ||
                      !(std::abs(on_a - 0.5) <= 0.501 && std::abs(on_b - 0.5) <= 0.501),
                    Error(origin, ": the outline crosses itself near ", coordinates(points[i] + on_a * a, n * step / 3),
                          "; it must go round once, in order."));
      }
  }

  void Outline::find_radii(const std::string &origin)
  {
    const std::size_t n = points.size(), skip = std::max<std::size_t>(1, n / n_paired);

    // Of the disk that touches the curve at point i and passes through point j; positive inside.
    const auto curvature = [&](const std::size_t i, const std::size_t j)
    {
      const Tensor<1, 2> apart = points[i] - points[j % n];
      return i == j % n ? curvatures[i] : 2 * (apart * normals[i]) / apart.norm_square();
    };

    for (const auto &[sign, radius] : {std::pair(1, &inner_radius), {-1, &outer_radius}})
    {
      std::pair<double, std::size_t> tightest = {0, 0};
      for (std::size_t i = 0; i < n; ++i)
        tightest = std::max(tightest, {sign * curvatures[i], i});
      for (std::size_t i = 0; i < n; i += skip)
      {
        std::pair<double, std::size_t> partner = {0, 0};
        for (std::size_t j = 0; j < n; j += skip)
          partner = std::max(partner, {sign * curvature(i, j), j});
        for (std::size_t j = partner.second + n - skip; j < partner.second + n + skip; ++j)
          tightest = std::max(tightest, {sign * curvature(i, j), i});
      }

      if (tightest.first * n * step > 1e-3)
        *radius = 1 / tightest.first;
      AssertThrow(*radius > std::max(2 * step, 1e-4 * n * step),
                  Error(origin, ": the outline touches itself, or nearly so, near ",
                        coordinates(points[tightest.second], n * step / 3), "; widen it there."));
    }

    // The grids must also resolve how fast the curvature changes.
    inner_radius = std::min(inner_radius, 3 * std::cbrt(step * step / roughest(curvatures).first));
  }

  Point<2> Outline::position(const Point<1> &parameters, const double offset) const
  {
    const double index = parameters[0] * points.size();
    return interpolate(points, index) + offset * interpolate(normals, index);
  }

  std::pair<Point<1>, double> Outline::project(const Point<2> &point) const
  {
    Tree::Leaf nearest;
    tree->leaves.query(boost::geometry::index::nearest(point, 1), &nearest);

    // Newton's method, with the curvature of the nearest sample.
    const double start = nearest.second + points.size();
    double       index = start, distance = 0;
    for (int iteration = 0; iteration < 20; ++iteration)
    {
      const Tensor<1, 2> apart = point - interpolate(points, index), normal = interpolate(normals, index);
      distance = std::copysign(apart.norm(), apart * normal);

      const double stretch = std::max(0.05, 1 + distance * curvatures[std::lround(index) % points.size()]);
      const double next = std::clamp(index + cross(normal, apart) / (step * stretch), start - stride, start + stride);
      if (std::abs(next - std::exchange(index, next)) < 1e-9)
        return {Point<1>(index / points.size() - 1), std::abs(index - start) < stride ? apart * normal : distance};
    }
    return {Point<1>(index / points.size() - 1), distance};
  }
}
