#pragma once

#include "geometry/outline/sketch.h"

#include <complex>

namespace hime::internal
{
  /// The exact outline of a polygon: straight sides, and corners that are sharp or circular arcs. Its parameter is
  /// proportional to its length.
  class Contour : public Sketch
  {
  public:
    /// `radii` is empty, or has one value, or one for each corner. Throws if the arcs do not fit, or the sides cross.
    Contour(const std::vector<Point<2>> &points, const std::vector<double> &radii, const std::string &origin);

    Point<2>                    position(const Point<1> &parameters, double offset) const override;
    std::pair<Point<1>, double> project(const Point<2> &point) const override;

    std::vector<Stroke> strokes(double offset) const override;
    Box<2>              box() const override;

    /// As they were given, so there may be one radius for all.
    const std::vector<Point<2>> corners;
    const std::vector<double>   radii;

    double perimeter = 0, smallest_radius;

  private:
    using Complex = std::complex<double>;

    /// A straight or circular stretch. A sharp corner is an arc without a length.
    struct Arc
    {
      Complex start, direction;
      double  length, turn;

      /// At a share of its way, and an offset to its right.
      Complex at(double share, double offset) const;

      /// The share of its way at which it is nearest to a point.
      double nearest(Complex point) const;
    };

    std::vector<Arc> arcs;

    /// 1 if it runs counterclockwise, and else -1.
    double sense = 1;
  };
}
