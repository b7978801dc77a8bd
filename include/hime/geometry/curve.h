#pragma once

#include <hime/geometry/shape.h>

#include <functional>

namespace hime
{
  namespace internal
  {
    class Contour;
    class Outline;
  }

  /// A Curve is the inside of a smooth closed curve, which may run either way round. The constructors throw if it
  /// crosses itself or has a corner; `origin` starts their messages.
  class Curve : public ClosedShape<2>
  {
  public:
    /// The parameter runs from 0 to 2π, at any speed.
    explicit Curve(const std::function<Point<2>(double)> &outline, const std::string &origin = "Outline");

    /// The outline is a quintic spline through the points. Where they lie so close that their rounding would make it
    /// rough, it is smoothed by at most one unit of their last digit.
    explicit Curve(const std::vector<Point<2>> &points, const std::string &origin = "Points");

    static void declare_parameters(Section &section);
    explicit Curve(const Section &section);

    double distance(const Point<2> &point) const override;
    double smallest_radius() const override;
    double smallest_outer_radius() const override;

    std::vector<std::shared_ptr<const SurfacePatch<2>>> patches() const override;

  protected:
    explicit Curve(std::shared_ptr<const internal::Outline> outline);

    bool has_outline() const { return outline != nullptr; }

  private:
    std::shared_ptr<const internal::Outline> outline;
  };

  class Ellipse : public Curve
  {
  public:
    /// It is turned counterclockwise by `degrees`.
    Ellipse(const Point<2> &center, const Point<2> &semi_axes, double degrees = 0,
            const std::string &origin = "Semi-axes");

    static void declare_parameters(Section &section);
    explicit Ellipse(const Section &section);
  };

  /// The corners of a Polygon are sharp, or circular arcs. On fitted grids a jump in curvature would cost the scheme
  /// its order, so there each arc eases into its sides, which moves the outline by less than 1 % of the smallest
  /// radius.
  class Polygon : public Curve
  {
  public:
    /// `radii` has one value, or one for each corner. A corner is sharp if it has none, or 0.
    Polygon(const std::vector<Point<2>> &corners, const std::vector<double> &radii,
            const std::string &origin = "Corner radius");

    static void declare_parameters(Section &section);
    explicit Polygon(const Section &section);

    double distance(const Point<2> &point) const override;
    double smallest_radius() const override;
    double smallest_outer_radius() const override;

    std::vector<std::shared_ptr<const SurfacePatch<2>>> patches() const override;

    /// This serves hime's own modules.
    const std::shared_ptr<const internal::Contour> &contour() const { return exact; }

  private:
    Polygon(std::shared_ptr<const internal::Contour> exact, const std::string &origin);

    std::shared_ptr<const internal::Contour> exact;
  };

  class Rectangle : public Polygon
  {
  public:
    /// It is turned counterclockwise by `degrees`. Its corners run counterclockwise too, from that at the least x and
    /// y.
    Rectangle(const Point<2> &center, const Point<2> &size, double degrees = 0, const std::vector<double> &radii = {},
              const std::string &origin = "Corner radius");

    static void declare_parameters(Section &section);
    explicit Rectangle(const Section &section);
  };
}
