#include "geometry/angles.h"
#include "geometry/outline/contour.h"
#include "geometry/outline/point_list.h"
#include "input/text.h"

namespace hime::internal
{
  namespace
  {
    Point<2> as_point(const std::complex<double> z)
    {
      return {z.real(), z.imag()};
    }

    void check_sides(const std::vector<Point<2>> &corners, const std::string &origin)
    {
      const std::size_t n = corners.size();
      for (std::size_t i = 0; i < n; ++i)
      {
        const Stroke side(corners[i], corners[(i + 1) % n]);
        const double size = side.chord();
        for (std::size_t j = 0; j < n; ++j)
        {
          const Tensor<1, 2> own = side(1) - side(0), other = corners[(j + 1) % n] - corners[j],
                             apart = corners[j] - corners[i];
          const double on_own      = cross(apart, other) / cross(own, other),
                       on_other    = cross(apart, own) / cross(own, other);
          const bool is_end        = j == i || j == (i + 1) % n;
          const bool touches       = !is_end && side.distance(corners[j]) < 1e-9 * size;
          const bool crosses       = !is_end && (j + 1) % n != i &&
                               std::abs(cross(own, other)) > 1e-12 * size * other.norm() &&
                               std::abs(on_own - 0.5) < 0.5 && std::abs(on_other - 0.5) < 0.5;
          AssertThrow(!touches && !crosses, Error(origin, ": the outline crosses itself near ",
                                                  coordinates(touches ? corners[j] : side(on_own), size),
                                                  "; it must go round once, in order."));
        }
      }
    }
  }

  Contour::Complex Contour::Arc::at(const double share, const double offset) const
  {
    const double half = turn * share / 2, way = length * share * (half == 0 ? 1 : std::sin(half) / half);
    return start + direction * (std::polar(1., half) * way + std::polar(1., 2 * half) * Complex(0, -offset));
  }

  double Contour::Arc::nearest(const Complex point) const
  {
    const Complex local = (point - start) / direction;
    if (turn == 0)
      return length > 0 ? std::clamp(local.real() / length, 0., 1.) : 0;

    // As seen from its center, against the way to its middle.
    const Complex outward = Complex(0, turn > 0 ? -1 : 1) * std::polar(1., turn / 2);
    return std::clamp(0.5 + std::arg((local - Complex(0, length / turn)) / outward) / turn, 0., 1.);
  }

  Contour::Contour(const std::vector<Point<2>> &points, const std::vector<double> &given, const std::string &origin)
    : corners(distinct_points(points, origin))
    , radii(given.empty() ? std::vector{0.} : given)
  {
    const std::size_t n = corners.size();
    AssertThrow(radii.size() == 1 || radii.size() == n,
                Error(origin, ": needs one value, or one for each of the ", n, " corners."));
    smallest_radius = *std::min_element(radii.begin(), radii.end());
    AssertThrow(smallest_radius >= 0, Error(origin, ": must not be negative."));

    const auto corner = [&](const std::size_t i) { return Complex(corners[i % n][0], corners[i % n][1]); };
    const auto side   = [&](const std::size_t i) { return corner(i + 1) - corner(i); };
    const auto turn   = [&](const std::size_t i) { return std::arg(side(i) / side(i + n - 1)); };
    const auto cut    = [&](const std::size_t i) { return radii[i % radii.size()] * std::abs(std::tan(turn(i) / 2)); };

    double turns = 0;
    for (std::size_t i = 0; i < n; ++i)
    {
      const double length = std::abs(side(i)), straight = length - cut(i) - cut(i + 1);
      AssertThrow(straight > -1e-6 * length,
                  Error(origin, ": the arcs at ", coordinates(corners[i]), " and ", coordinates(corners[(i + 1) % n]),
                        " do not fit on the side between them; make their radii smaller, by a factor of ",
                        length / (length - straight), "."));
      const Complex direction = side(i) / length;
      arcs.push_back({corner(i) + cut(i) * direction, direction, straight, 0});
      arcs.push_back({corner(i + 1) - cut(i + 1) * direction, direction,
                      radii[(i + 1) % radii.size()] * std::abs(turn(i + 1)), turn(i + 1)});
      turns += turn(i);
    }
    for (const Arc &arc : arcs)
      perimeter += arc.length;
    sense = turns > 0 ? 1 : -1;

    // A rounder one is checked as a smooth curve.
    if (smallest_radius < 1e-3 * perimeter)
      check_sides(corners, origin);
  }

  Point<2> Contour::position(const Point<1> &parameters, const double offset) const
  {
    double way = (parameters[0] - std::floor(parameters[0])) * perimeter;
    for (const Arc &arc : arcs)
      if (way < arc.length)
        return as_point(arc.at(way / arc.length, sense * offset));
      else
        way -= arc.length;
    return as_point(arcs[0].at(0, sense * offset));
  }

  std::pair<Point<1>, double> Contour::project(const Point<2> &point) const
  {
    const Complex z(point[0], point[1]);
    double        least = std::numeric_limits<double>::infinity(), way = 0, place = 0, side = 0;
    for (const Arc &arc : arcs)
    {
      // The middle of a sharp corner tells the side for all points that are nearest to it.
      const bool    is_corner = arc.length == 0 && arc.turn != 0;
      const double  share     = is_corner ? 0.5 : arc.nearest(z);
      const Complex apart     = z - arc.at(share, 0);
      if (const double distance = std::sqrt(std::norm(apart)), bonus = is_corner ? 1e-13 * perimeter : 0;
          distance - bonus < least)
      {
        least = distance - bonus;
        place = way + share * arc.length;
        side  = std::copysign(distance, -sense * (apart / arc.direction * std::polar(1., -share * arc.turn)).imag());
      }
      way += arc.length;
    }
    return {Point<1>(place / perimeter), side};
  }

  std::vector<Stroke> Contour::strokes(const double offset) const
  {
    std::vector<Stroke> all;
    for (const Arc &arc : arcs)
      if (const double right = sense * offset; arc.length + right * arc.turn < 1e-12 * perimeter)
        continue;
      else if (arc.turn == 0)
        all.emplace_back(as_point(arc.at(0, right)), as_point(arc.at(1, right)));
      else
        Stroke([=](const double s) { return as_point(arc.at(s, right)); }).add_gentle_parts(all);
    return all;
  }

  Box<2> Contour::box() const
  {
    Box<2> box = {as_point(arcs[0].start), as_point(arcs[0].start)};
    for (const Arc &arc : arcs)
      for (int quarter = 0; quarter < 4; ++quarter)
      {
        // An arc reaches farthest at an end, or where it runs along an axis.
        const double   angle = std::arg(std::polar(1., quarter * full_turn / 4) / arc.direction);
        const Point<2> point = as_point(arc.at(arc.turn == 0 ? 0 : std::clamp(angle / arc.turn, 0., 1.), 0));
        box                  = box.joined({point, point});
      }
    return box;
  }
}
