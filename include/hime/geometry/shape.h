#pragma once

#include <hime/base/registry.h>
#include <hime/base/types.h>

#include <memory>
#include <vector>

namespace hime
{
  /// The form of a body, without its coatings. Plugins derive from ClosedShape.
  template <int dim>
  class Shape
  {
  public:
    using Plugins = Registry<Shape<dim>>;

    virtual ~Shape() = default;

    /// The distance from the surface, negative inside.
    virtual double distance(const Point<dim> &point) const = 0;
  };

  /// A smooth map from the unit interval or square onto part of a surface. Where it is not periodic it must extend
  /// smoothly some way beyond the unit square, so that neighbouring patches can overlap.
  template <int dim>
  class SurfacePatch
  {
  public:
    virtual ~SurfacePatch() = default;

    /// The point that lies `offset` above the surface, along the outward normal at `parameters`.
    virtual Point<dim> position(const Point<dim - 1> &parameters, double offset) const = 0;

    /// The parameters of the surface point that is nearest to `point`.
    virtual Point<dim - 1> parameters(const Point<dim> &point) const = 0;

    virtual bool is_periodic(unsigned int direction) const = 0;
  };

  /// A bounded shape with a smooth surface.
  template <int dim>
  class ClosedShape : public Shape<dim>
  {
  public:
    /// Patches that together cover the surface.
    virtual std::vector<std::shared_ptr<const SurfacePatch<dim>>> patches() const = 0;

    /// The radius of the largest ball that can roll along the whole inside of the surface.
    virtual double smallest_radius() const = 0;
  };
}
