#pragma once

#include <hime/base/registry.h>
#include <hime/base/types.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

namespace hime
{
  /// A Shape is the form of a body, without its coatings. Plugins derive from ClosedShape.
  template <int dim>
  class Shape
  {
  public:
    using Plugins = Registry<Shape<dim>>;

    virtual ~Shape() = default;

    /// Returns the distance from the surface, which is negative inside.
    virtual double distance(const Point<dim> &point) const = 0;
  };

  /// A SurfacePatch is a smooth map from the unit interval or square onto part of a surface. Where it is not periodic
  /// it must extend smoothly some way beyond the unit square, so that neighbouring patches can overlap.
  template <int dim>
  class SurfacePatch
  {
  public:
    virtual ~SurfacePatch() = default;

    /// Returns the point that lies `offset` above the surface, along the outward normal at `parameters`.
    virtual Point<dim> position(const Point<dim - 1> &parameters, double offset) const = 0;

    /// Returns the parameters of the surface point that is nearest to `point`, and the offset from there.
    virtual std::pair<Point<dim - 1>, double> project(const Point<dim> &point) const = 0;

    virtual bool is_periodic(unsigned int direction) const = 0;

    /// Returns the nearest parameters in the part of the unit square that the other patches do not cover.
    virtual Point<dim - 1> nearest_needed(Point<dim - 1> parameters) const
    {
      for (unsigned int d = 0; d < dim - 1; ++d)
        if (!is_periodic(d))
          parameters[d] = std::clamp(parameters[d], 0., 1.);
      return parameters;
    }

    /// Returns whether its parameter lines cross at right angles at every offset, which makes its grids cheaper.
    virtual bool is_orthogonal() const { return dim == 2; }

    /// Returns how many samples of a parameter are needed to see each bend of the surface.
    virtual int n_samples() const { return dim == 2 ? 256 : 12; }
  };

  /// A ClosedShape is bounded, and has a smooth surface.
  template <int dim>
  class ClosedShape : public Shape<dim>
  {
  public:
    /// Returns patches that together cover the surface.
    virtual std::vector<std::shared_ptr<const SurfacePatch<dim>>> patches() const = 0;

    /// Returns the radius of the largest ball that can roll along the whole inside of the surface.
    virtual double smallest_radius() const = 0;

    /// Returns the same for the outside, which only a concave shape limits.
    virtual double smallest_outer_radius() const { return std::numeric_limits<double>::infinity(); }
  };
}
