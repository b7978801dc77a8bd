#include <hime/geometry/curve.h>

#include "geometry/outline/contour.h"
#include "mesh/layout/large_body.h"

namespace hime::internal
{
  namespace
  {
    /// In cells: the least length of such a body, the least radius that leaves the
    /// fitted grids their full spacing, and that of the stand-in's corners.
    constexpr double least_length = 100, least_radius = 10.6, radius_of_corners = 13;

    /// In cells. A surface is sampled at each one, which would hold up the refusal of an absurd spacing.
    constexpr double longest_domain = 2e5;

    /// Of a cell: the grids and a patch must agree this well on a surface that they share.
    constexpr double largest_mismatch = 1e-5;

    /// The polygon with all corners at least as round as a radius, if they fit. `corners` gains those that changed.
    std::shared_ptr<const Shape<2>> rounded(const Contour &contour, const double radius, std::vector<Box<2>> &corners)
    {
      std::vector<double> radii;
      for (std::size_t i = 0, n = contour.corners.size(); i < n; ++i)
      {
        const double own = contour.radii[i % contour.radii.size()];
        radii.push_back(std::max(own, radius));

        const Point<2>    &tip = contour.corners[i];
        const Tensor<1, 2> a = contour.corners[(i + 1) % n] - tip, b = contour.corners[(i + n - 1) % n] - tip;
        const Tensor<1, 2> inward = (a / a.norm() + b / b.norm()) / 2;
        const double       sine   = std::sqrt(1 - inward.norm_square());
        const Point<2>     middle = tip + radius / (sine * (1 + sine)) * inward.norm() * inward;
        if (own < radius)
          corners.push_back(Box<2>{tip, tip}.joined({middle, middle}));
      }
      try
      {
        return std::make_shared<const Polygon>(contour.corners, radii);
      }
      catch (const Error &)
      {
        return nullptr;
      }
    }
  }

  bool may_leave_patch(const MaterialId material, const Discretization &discretization)
  {
    const Discretization::Medium medium = discretization.medium(material);
    return material != perfect_conductor && medium.n_polarizations + medium.n_levels == 0;
  }

  bool LargeBody::is_long(const Figure<2> &figure, const Discretization &discretization)
  {
    const Tensor<1, 2> sides = figure.box.upper - figure.box.lower;
    return std::max(sides[0], sides[1]) >= least_length * discretization.spacing;
  }

  std::optional<LargeBody> LargeBody::of(const Painting<2> &painting, const Figure<2> &figure,
                                         const Discretization &discretization)
  {
    const Body<2> &body = painting.scene.bodies[figure.body];
    const double   h    = discretization.spacing;
    if (!is_long(figure, discretization) || !body.coatings.empty() || !body.holes.empty() ||
        painting.scene.domain.lower.distance(painting.scene.domain.upper) > longest_domain * h ||
        !may_leave_patch(body.material, discretization))
      return std::nullopt;

    const auto is_round = [&](const Shape<2> &shape)
    {
      const auto &closed = dynamic_cast<const ClosedShape<2> &>(shape);
      return std::min(closed.smallest_radius(), closed.smallest_outer_radius()) >= least_radius * h;
    };
    if (is_round(*body.shape))
      return LargeBody(painting, figure, discretization, body.shape, {});

    std::vector<Box<2>> corners;
    const auto *const   polygon = dynamic_cast<const Polygon *>(body.shape.get());
    const auto shape = polygon != nullptr ? rounded(*polygon->contour(), radius_of_corners * h, corners) : nullptr;
    if (!shape || !is_round(*shape))
      return std::nullopt;
    return LargeBody(painting, figure, discretization, shape, corners);
  }

  LargeBody::LargeBody(const Painting<2> &painting, const Figure<2> &figure, const Discretization &discretization,
                       const std::shared_ptr<const Shape<2>> &shape, std::vector<Box<2>> corners)
    : stand_in(painting.scene.bodies[figure.body], figure.body, shape, false)
    , corners(std::move(corners))
  {
    // This is not the cosine of 45 degrees, lest round-off decide for a diagonal.
    constexpr double along_x = 0.68;

    const double h       = discretization.spacing;
    const auto   outline = stand_in.shape->patches().at(0);
    for (double s = 0; s < 1;)
    {
      constexpr double   step  = 1e-6;
      const Point<2>     place = outline->position(Point<1>(s), 0), above = outline->position(Point<1>(s), h);
      const Tensor<1, 2> way = outline->position(Point<1>(s + step), 0) - place;
      samples.push_back({place, std::abs(way[0]) > along_x * way.norm() ? 0U : 1U,
                         std::abs(figure.distance(place)) < largest_mismatch * h &&
                           may_leave_patch(painting.material_at(above), discretization)});
      s += step * h / way.norm();
    }
  }
}
