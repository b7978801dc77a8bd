#pragma once

#include "geometry/box.h"

namespace hime::internal
{
  /// The box that a patch fills. It may reach beyond a periodic or an open side of the domain.
  template <int dim>
  struct Zone
  {
    enum class Side
    {
      /// The Cartesian grids go on beyond it, and some way into the box.
      overlap,

      /// The box spans a whole period, so this side is joined to the opposite one.
      periodic,

      /// It lies on a conducting side of the domain.
      wall,

      /// It lies on a plane of symmetry. Only the part of a zone that a patch fills has such sides.
      electric_mirror,
      magnetic_mirror
    };

    bool is_mirror(const unsigned int axis, const unsigned int side) const
    {
      return sides[axis][side] == Side::electric_mirror || sides[axis][side] == Side::magnetic_mirror;
    }

    /// Whether no grid lies beside it along an axis.
    bool spans(const unsigned int axis) const
    {
      return sides[axis][0] != Side::overlap && sides[axis][1] != Side::overlap;
    }

    /// The box less a depth along each axis, on the sides that overlap.
    Box<dim> core(const Tensor<1, dim> &depths) const
    {
      Box<dim> result = box;
      for (unsigned int d = 0; d < dim; ++d)
      {
        result.lower[d] += sides[d][0] == Side::overlap ? depths[d] : 0;
        result.upper[d] -= sides[d][1] == Side::overlap ? depths[d] : 0;
      }
      return result;
    }

    /// How far a point lies outside that core, as if it had no other sides. This is negative within it.
    double height_above_core(const Tensor<1, dim> &depths, const Point<dim> &point) const
    {
      double height = std::numeric_limits<double>::lowest();
      for (unsigned int d = 0; d < dim; ++d)
        for (const unsigned int side : {0, 1})
          if (sides[d][side] == Side::overlap)
            height = std::max(height, depths[d] + (side == 0 ? box.lower[d] - point[d] : point[d] - box.upper[d]));
      return height;
    }

    Box<dim>                             box;
    std::array<std::array<Side, 2>, dim> sides = {};
  };
}
