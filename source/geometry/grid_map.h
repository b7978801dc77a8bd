#pragma once

#include <hime/geometry/shape.h>

#include <optional>

namespace hime::internal
{
  /// A smooth map from the continuous indices of a structured grid to space.
  ///
  /// The last index runs across interfaces and open ends, so that their points lie side by side in memory.
  template <int dim>
  class GridMap
  {
  public:
    virtual ~GridMap() = default;

    virtual Point<dim> position(const Point<dim> &index) const = 0;
    virtual Point<dim> index(const Point<dim> &position) const = 0;
  };

  /// The axis of space along which an index of a Cartesian grid runs. The last one is x.
  template <int dim>
  constexpr unsigned int axis_of(const unsigned int direction)
  {
    return (direction + 1) % dim;
  }

  template <int dim>
  class CartesianMap : public GridMap<dim>
  {
  public:
    /// `spacing` is by axis of space.
    CartesianMap(const Point<dim> &origin, const Tensor<1, dim> &spacing)
      : origin(origin)
      , spacing(spacing)
    {
    }

    Point<dim> position(const Point<dim> &index) const override
    {
      Point<dim> result = origin;
      for (unsigned int d = 0; d < dim; ++d)
        result[axis_of<dim>(d)] += index[d] * step(d);
      return result;
    }

    Point<dim> index(const Point<dim> &position) const override
    {
      Point<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = (position - origin)[axis_of<dim>(d)] / step(d);
      return result;
    }

    double step(const unsigned int direction) const { return spacing[axis_of<dim>(direction)]; }

  private:
    Point<dim>     origin;
    Tensor<1, dim> spacing;
  };

  /// A grid whose lines of the last index are the outward normals of a surface patch.
  template <int dim>
  class FittedMap : public GridMap<dim>
  {
  public:
    /// Index `i` stands for `first + i * step`: first the parameters of the patch, last the distance from the surface.
    /// `is_open` marks the periodic parameters of which the grid has only a part, of half a turn at most.
    FittedMap(std::shared_ptr<const SurfacePatch<dim>> patch, const Point<dim> &first, const Point<dim> &step,
              const std::array<bool, dim - 1> &is_open = {})
      : patch(std::move(patch))
      , first(first)
      , step(step)
      , is_open(is_open)
    {
    }

    Point<dim> position(const Point<dim> &index) const override
    {
      Point<dim - 1> parameters;
      for (unsigned int d = 0; d < dim - 1; ++d)
        parameters[d] = first[d] + index[d] * step[d];
      return patch->position(parameters, first[dim - 1] + index[dim - 1] * step[dim - 1]);
    }

    Point<dim> index(const Point<dim> &position) const override
    {
      auto [parameters, offset] = patch->project(position);
      for (unsigned int d = 0; d < dim - 1; ++d)
        parameters[d] -= is_open[d] ? std::round(parameters[d] - first[d] - 0.25) : 0;

      Point<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = ((d < dim - 1 ? parameters[d] : offset) - first[d]) / step[d];
      return result;
    }

  private:
    std::shared_ptr<const SurfacePatch<dim>> patch;
    Point<dim>                               first, step;
    std::array<bool, dim - 1>                is_open;
  };
}
