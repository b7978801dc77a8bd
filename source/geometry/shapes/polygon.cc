#include <hime/geometry/curve.h>

#include "geometry/outline/outline.h"
#include "geometry/outline/point_list.h"
#include "input/text.h"

#include <complex>

namespace hime
{
  using namespace internal;

  namespace
  {
    using Complex = std::complex<double>;

    /// A straight or circular stretch.
    struct Arc
    {
      Complex start, direction;
      double  length, curvature;

      Point<2> at(const double distance) const
      {
        const double  half = curvature * distance / 2;
        const Complex point =
          start + direction * std::polar(1., half) * (half == 0 ? distance : 2 * std::sin(half) / curvature);
        return {point.real(), point.imag()};
      }
    };

    std::vector<Arc> fillet(const std::vector<Point<2>> &corners, const std::vector<double> &radii,
                            const std::string &origin)
    {
      const std::size_t n      = corners.size();
      const auto        corner = [&](const std::size_t i) { return Complex(corners[i % n][0], corners[i % n][1]); };
      const auto        side   = [&](const std::size_t i) { return corner(i + 1) - corner(i); };
      const auto        turn   = [&](const std::size_t i) { return std::arg(side(i) / side(i + n - 1)); };
      const auto cut = [&](const std::size_t i) { return radii[i % radii.size()] * std::abs(std::tan(turn(i) / 2)); };

      std::vector<Arc> arcs;
      for (std::size_t i = 0; i < n; ++i)
      {
        const double length = std::abs(side(i)), straight = length - cut(i) - cut(i + 1),
                     radius = radii[(i + 1) % radii.size()];
        AssertThrow(straight > -1e-6 * length,
                    Error(origin, ": the arcs at ", coordinates(corners[i]), " and ", coordinates(corners[(i + 1) % n]),
                          " do not fit on the side between them; make their radii smaller, by a factor of ",
                          length / (length - straight), "."));
        const Complex direction = side(i) / length;
        arcs.push_back({corner(i) + cut(i) * direction, direction, straight, 0});
        arcs.push_back({corner(i + 1) - cut(i + 1) * direction, direction, radius * std::abs(turn(i + 1)),
                        std::copysign(1 / radius, turn(i + 1))});
      }
      return arcs;
    }

    CurveSamples rounded(const std::vector<Point<2>> &given, const std::vector<double> &radii,
                         const std::string &origin)
    {
      const std::vector<Point<2>> corners = distinct_points(given, origin);
      AssertThrow(radii.size() <= 1 || radii.size() == corners.size(),
                  Error(origin, ": needs one value, or one for each of the ", corners.size(), " corners."));
      const auto sharpest = std::min_element(radii.begin(), radii.end());
      AssertThrow(!radii.empty() && *sharpest > 0,
                  Error(origin, ": the corner at ", coordinates(corners[sharpest - radii.begin()]),
                        " is sharp; give it a positive radius."));

      const std::vector<Arc> arcs      = fillet(corners, radii, origin);
      double                 perimeter = 0;
      for (const Arc &arc : arcs)
        perimeter += arc.length;

      constexpr double samples_on_radius = 48;
      const double     wanted            = samples_on_radius * perimeter / *sharpest;
      AssertThrow(wanted <= most_curve_samples,
                  Error(origin, ": the corner at ", coordinates(corners[sharpest - radii.begin()]),
                        " is too sharp for a grid; give it a radius above ", *sharpest * wanted / most_curve_samples,
                        "."));

      CurveSamples samples(power_of_two_above(wanted));
      auto         arc   = arcs.begin();
      double       begin = 0;
      for (std::size_t i = 0; i < samples.size(); ++i)
      {
        const double distance = perimeter * i / samples.size();
        while (distance > begin + arc->length)
          begin += arc++->length;
        samples[i] = arc->at(distance - begin);
      }

      // Unlike a plain Gaussian, this filter leaves the radius of an arc as it is.
      return filtered(samples,
                      [width = 2 * dealii::numbers::PI / perimeter * *sharpest / 4](const double wave_number)
                      {
                        const double x = std::pow(wave_number * width, 2) / 2;
                        return (1 + x) * std::exp(-x);
                      });
    }
  }

  Polygon::Polygon(const std::vector<Point<2>> &corners, const std::vector<double> &radii, const std::string &origin)
    : Curve(std::make_shared<const Outline>(rounded(corners, radii, origin), origin))
  {
  }

  void Polygon::declare_parameters(Section &section)
  {
    declare_point_list(section, "at the corners");
    section.declare("Corner radius", "",
                    "Of the arcs that round the corners: one value, or one for each corner [length].");
  }

  Polygon::Polygon(const Section &section)
    : Polygon(read_point_list(section), section["Corner radius"].numbers(), section["Corner radius"].origin)
  {
  }

  HIME_REGISTER(Polygon, "polygon");
}
