#pragma once

#include "geometry/box.h"

#include <functional>
#include <optional>

namespace hime::internal
{
  /// The z component of the cross product.
  inline double cross(const Tensor<1, 2> &a, const Tensor<1, 2> &b)
  {
    return a[0] * b[1] - a[1] * b[0];
  }

  /// A smooth stretch of a line in the plane, whose parameter runs from 0 to 1.
  class Stroke
  {
  public:
    /// The path must go on smoothly a little beyond its ends.
    explicit Stroke(const std::function<Point<2>(double)> &path);

    /// A straight one.
    Stroke(const Point<2> &start, const Point<2> &end);

    Point<2> operator()(const double s) const { return (*path)(from + s * (to - from)) + shift; }

    /// Its length is 1.
    Tensor<1, 2> tangent(double s) const;

    /// The parameter of its point that is nearest to another. It must turn by less than a right angle.
    double nearest(const Point<2> &point) const;

    double distance(const Point<2> &point) const { return point.distance((*this)(nearest(point))); }

    /// The distance between its ends, and that of its middle from the line through them.
    double chord() const { return (*this)(0).distance((*this)(1)); }
    double bulge() const;

    Box<2> box() const;

    /// The stretch between two parameters, in either order.
    Stroke part(double first, double last) const;
    Stroke shifted(const Tensor<1, 2> &way) const;

    /// With its first coordinate negated.
    Stroke reflected() const;

    /// Adds stretches that together make it up, and each turn by no more than an eighth of a circle.
    void add_gentle_parts(std::vector<Stroke> &parts) const;

    /// The two as one, if the other is the next part of the same curve.
    std::optional<Stroke> joined(const Stroke &next) const;

    bool is_straight = false;

    /// Whether it is an edge in a user's mesh, which stays one although it may part no materials.
    bool is_of_mesh = false;

  private:
    std::shared_ptr<const std::function<Point<2>(double)>> path;
    double                                                 from = 0, to = 1;
    Tensor<1, 2>                                           shift;
  };

  /// The points at which two gentle strokes cross or touch, other than their own ends.
  std::vector<Point<2>> crossings(const Stroke &a, const Stroke &b, double tolerance);
}
