#include <hime/geometry/curve.h>

#include "geometry/outline/outline.h"
#include "geometry/outline/point_list.h"
#include "geometry/outline/spline.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    std::function<Point<2>(double)> read_formula(const Entry &entry)
    {
      const std::vector<Expression> parts = entry.expressions("s");
      AssertThrow(parts.size() == 2, entry.error("needs \"x(s); y(s)\", but has ", parts.size(), " parts."));
      return [parts](const double s) { return Point<2>(parts[0]({}, s), parts[1]({}, s)); };
    }

    Curve read_curve(const Section &section)
    {
      const Entry &formula = section["Outline"];
      AssertThrow(formula.value.empty() == has_point_list(section),
                  section.error("needs one of Outline, Points and File."));
      if (formula.value.empty())
        return Curve(read_point_list(section), origin_of_point_list(section));
      return Curve(read_formula(formula), formula.origin);
    }

    std::function<Point<2>(double)> ellipse(const Point<2> &center, const Point<2> &semi_axes, const double degrees,
                                            const std::string &origin)
    {
      AssertThrow(semi_axes[0] > 0 && semi_axes[1] > 0, Error(origin, ": must be positive."));
      const double   angle = degrees * dealii::numbers::PI / 180;
      const Point<2> along(std::cos(angle), std::sin(angle)), across(-along[1], along[0]);
      return [=](const double s)
      { return center + semi_axes[0] * std::cos(s) * along + semi_axes[1] * std::sin(s) * across; };
    }
  }

  Curve::Curve(std::shared_ptr<const Outline> outline)
    : outline(std::move(outline))
  {
  }

  Curve::Curve(const std::function<Point<2>(double)> &outline, const std::string &origin)
    : Curve(std::make_shared<const Outline>(sample_evenly(outline, origin), origin))
  {
  }

  Curve::Curve(const std::vector<Point<2>> &points, const std::string &origin)
    : Curve(curve_through(points, origin), origin)
  {
  }

  void Curve::declare_parameters(Section &section)
  {
    section.declare("Outline", "", "Formulas \"x(s); y(s)\", for s from 0 to 2 pi [length].");
    declare_point_list(section, "through which a smooth curve passes");
  }

  Curve::Curve(const Section &section)
    : Curve(read_curve(section))
  {
  }

  double Curve::distance(const Point<2> &point) const
  {
    return outline->project(point).second;
  }

  double Curve::smallest_radius() const
  {
    return outline->inner_radius;
  }

  double Curve::smallest_outer_radius() const
  {
    return outline->outer_radius;
  }

  std::vector<std::shared_ptr<const SurfacePatch<2>>> Curve::patches() const
  {
    return {outline};
  }

  Ellipse::Ellipse(const Point<2> &center, const Point<2> &semi_axes, const double degrees, const std::string &origin)
    : Curve(ellipse(center, semi_axes, degrees, origin), origin)
  {
  }

  void Ellipse::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0", "The center of the ellipse [length].");
    section.declare("Semi-axes", "Along x and y before it is turned, without its coatings [length].");
    section.declare("Rotation", "0", "Degrees, counterclockwise.");
  }

  Ellipse::Ellipse(const Section &section)
    : Ellipse(section["Center"].point<2>(), section["Semi-axes"].point<2>(), section["Rotation"].number(),
              section["Semi-axes"].origin)
  {
  }

  HIME_REGISTER(Curve, "curve");
  HIME_REGISTER(Ellipse, "ellipse");
}
