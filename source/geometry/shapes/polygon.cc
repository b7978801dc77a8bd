#include <hime/geometry/curve.h>

#include "geometry/angles.h"
#include "geometry/outline/contour.h"
#include "geometry/outline/outline.h"
#include "geometry/outline/point_list.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// The smooth curve that fitted grids follow. There is none if a corner is too sharp for them.
    std::shared_ptr<const Outline> eased(const Contour &contour, const std::string &origin)
    {
      constexpr double samples_on_radius = 48;
      if (samples_on_radius * contour.perimeter > most_curve_samples * contour.smallest_radius)
        return nullptr;

      CurveSamples samples(power_of_two_above(samples_on_radius * contour.perimeter / contour.smallest_radius));
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = contour.position(Point<1>(1. * i / samples.size()), 0);

      // Unlike a plain Gaussian, this filter leaves the radius of an arc as it is.
      const auto filter =
        [width = full_turn / contour.perimeter * contour.smallest_radius / 4](const double wave_number)
      {
        const double x = std::pow(wave_number * width, 2) / 2;
        return (1 + x) * std::exp(-x);
      };
      return std::make_shared<const Outline>(filtered(samples, filter), origin);
    }

    std::vector<Point<2>> corners_of(const Point<2> &center, const Point<2> &size, const double degrees)
    {
      AssertThrow(size[0] > 0 && size[1] > 0, Error("The size of a rectangle must be positive."));
      const double   angle = degrees * full_turn / 360;
      const Point<2> along(std::cos(angle), std::sin(angle)), across(-along[1], along[0]);
      const Point<2> a = size[0] / 2 * along, b = size[1] / 2 * across;
      return {center + (-a - b), center + (a - b), center + a + b, center + (b - a)};
    }

    Point<2> read_size(const Entry &entry)
    {
      const Point<2> size = entry.point<2>();
      AssertThrow(size[0] > 0 && size[1] > 0, entry.error("must be positive."));
      return size;
    }

    void declare_radii(Section &section)
    {
      section.declare("Corner radius", "",
                      "Of the arcs that round the corners: one value, or one for each corner. Without one, or with 0, "
                      "a corner is sharp [length].");
    }
  }

  Polygon::Polygon(std::shared_ptr<const Contour> exact, const std::string &origin)
    : Curve(eased(*exact, origin))
    , exact(std::move(exact))
  {
  }

  Polygon::Polygon(const std::vector<Point<2>> &corners, const std::vector<double> &radii, const std::string &origin)
    : Polygon(std::make_shared<const Contour>(corners, radii, origin), origin)
  {
  }

  void Polygon::declare_parameters(Section &section)
  {
    declare_point_list(section, "at the corners");
    declare_radii(section);
  }

  Polygon::Polygon(const Section &section)
    : Polygon(read_point_list(section), section["Corner radius"].numbers(),
              section["Corner radius"].value.empty() ? origin_of_point_list(section) : section["Corner radius"].origin)
  {
  }

  double Polygon::distance(const Point<2> &point) const
  {
    return has_outline() ? Curve::distance(point) : exact->project(point).second;
  }

  double Polygon::smallest_radius() const
  {
    return has_outline() ? Curve::smallest_radius() : 0;
  }

  double Polygon::smallest_outer_radius() const
  {
    return has_outline() ? Curve::smallest_outer_radius() : 0;
  }

  std::vector<std::shared_ptr<const SurfacePatch<2>>> Polygon::patches() const
  {
    return has_outline() ? Curve::patches() : std::vector<std::shared_ptr<const SurfacePatch<2>>>{exact};
  }

  Rectangle::Rectangle(const Point<2> &center, const Point<2> &size, const double degrees,
                       const std::vector<double> &radii, const std::string &origin)
    : Polygon(corners_of(center, size, degrees), radii, origin)
  {
  }

  void Rectangle::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0", "The center of the rectangle [length].");
    section.declare("Size", "Its sides along x and y before it is turned, without its coatings [length].");
    section.declare("Rotation", "0", "Degrees, counterclockwise.");
    declare_radii(section);
  }

  Rectangle::Rectangle(const Section &section)
    : Rectangle(section["Center"].point<2>(), read_size(section["Size"]), section["Rotation"].number(),
                section["Corner radius"].numbers(), section["Corner radius"].origin)
  {
  }

  HIME_REGISTER(Polygon, "polygon");
  HIME_REGISTER(Rectangle, "rectangle");
}
