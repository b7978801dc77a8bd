// Three patches cover a deformed unit sphere without a pole: a band around the equator, and a stereographic cap on each
// side. Their `Geometry` has position(direction, offset) above the image of a point of the unit sphere, and its inverse
// project(point).

#pragma once

#include <hime/geometry/shape.h>

namespace hime::internal::SpherePatches
{
  constexpr double degree = dealii::numbers::PI / 180;

  /// Here the band and the caps have shrunk their cells by about as much.
  constexpr double latitude_of_seam = 35 * degree;

  /// It runs around the equator.
  template <typename Geometry>
  class Band : public SurfacePatch<3>
  {
  public:
    explicit Band(std::shared_ptr<const Geometry> geometry)
      : geometry(std::move(geometry))
    {
    }

    Point<3> position(const Point<2> &parameters, const double offset) const override
    {
      const double longitude = 360 * degree * parameters[0], latitude = latitude_of_seam * (2 * parameters[1] - 1);
      return geometry->position(Vector3({std::cos(latitude) * std::cos(longitude),
                                         std::cos(latitude) * std::sin(longitude), std::sin(latitude)}),
                                offset);
    }

    std::pair<Point<2>, double> project(const Point<3> &point) const override
    {
      const auto [unit, distance] = geometry->project(point);
      const double latitude       = std::asin(std::clamp(unit[2], -1., 1.));
      return {{std::atan2(unit[1], unit[0]) / (360 * degree), (latitude / latitude_of_seam + 1) / 2}, distance};
    }

    bool is_periodic(const unsigned int direction) const override { return direction == 0; }
    bool is_orthogonal() const override { return geometry->has_orthogonal_band(); }

  private:
    std::shared_ptr<const Geometry> geometry;
  };

  /// It needs only the disk within its unit square.
  template <typename Geometry>
  class Cap : public SurfacePatch<3>
  {
  public:
    Cap(std::shared_ptr<const Geometry> geometry, const double pole)
      : geometry(std::move(geometry))
      , pole(pole)
    {
    }

    Point<3> position(const Point<2> &parameters, const double offset) const override
    {
      const Tensor<1, 2> flat = diameter * (parameters - middle);
      return geometry->position(
        Vector3({2 * flat[0], 2 * flat[1], pole * (1 - flat.norm_square())}) / (1 + flat.norm_square()), offset);
    }

    std::pair<Point<2>, double> project(const Point<3> &point) const override
    {
      const auto [unit, distance] = geometry->project(point);
      const double depth          = 1 + pole * unit[2];
      return {depth > 1e-3 ? middle + Point<2>(unit[0], unit[1]) / (diameter * depth) : Point<2>(1e3, 1e3), distance};
    }

    Point<2> nearest_needed(const Point<2> parameters) const override
    {
      return middle + (parameters - middle) / std::max(1., 2 * parameters.distance(middle));
    }

    bool is_periodic(unsigned int /*direction*/) const override { return false; }
    bool is_orthogonal() const override { return geometry->has_orthogonal_caps(); }

  private:
    std::shared_ptr<const Geometry> geometry;
    double                          pole;
    double                          diameter = 2 * std::tan((90 * degree - latitude_of_seam) / 2);
    Point<2>                        middle   = {0.5, 0.5};
  };

  template <typename Geometry>
  std::vector<std::shared_ptr<const SurfacePatch<3>>> covering(const std::shared_ptr<const Geometry> &geometry)
  {
    return {std::make_shared<Band<Geometry>>(geometry), std::make_shared<Cap<Geometry>>(geometry, 1),
            std::make_shared<Cap<Geometry>>(geometry, -1)};
  }
}
