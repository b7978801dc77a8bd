#pragma once

#include <hime/geometry/curve.h>

#include <deal.II/grid/manifold.h>

namespace hime
{
  namespace internal
  {
    /// The function maps the polar angle and the azimuth to a point of the surface.
    std::shared_ptr<const ClosedShape<3>> shape_from_angles(std::function<Point<3>(double, double)> surface);
  }

  /// Makes the shape whose surface a deal.II manifold describes. The shape keeps a clone of it.
  ///
  /// The last coordinate of the chart must be periodic, and go once around the body. In 3D the coordinate before it is
  /// a polar angle from 0 to π, as in dealii::PolarManifold. If the chart fills space, its first coordinate is held at
  /// `level`, which for a PolarManifold is the radius. The surface must be smooth, at the poles too.
  template <int dim, int spacedim, int chartdim>
  std::shared_ptr<const ClosedShape<spacedim>>
  shape_from_manifold(const dealii::ChartManifold<dim, spacedim, chartdim> &manifold, const double level = 1)
  {
    static_assert(chartdim == spacedim || chartdim == spacedim - 1,
                  "The chart must describe a surface, or fill space.");
    using Chart = dealii::ChartManifold<dim, spacedim, chartdim>;

    const std::shared_ptr<const Chart> chart =
      std::dynamic_pointer_cast<const Chart>(std::shared_ptr<dealii::Manifold<dim, spacedim>>(manifold.clone()));
    const double period = manifold.get_periodicity()[chartdim - 1];
    AssertThrow(chart, Error("The clone of the manifold is no ChartManifold."));
    AssertThrow(period > 0,
                Error("The last coordinate of the manifold's chart must be periodic, or its surface is not closed."));

    const auto position = [chart, level, period]([[maybe_unused]] const double polar_angle, const double azimuth)
    {
      Point<chartdim> coordinates;
      coordinates[0] = level;
      if constexpr (spacedim == 3)
        coordinates[chartdim - 2] = polar_angle;
      coordinates[chartdim - 1] = period * azimuth / (2 * dealii::numbers::PI);
      return chart->push_forward(coordinates);
    };
    if constexpr (spacedim == 2)
      return std::make_shared<Curve>([position](const double azimuth) { return position(0, azimuth); }, "The manifold");
    else
      return internal::shape_from_angles(position);
  }
}
