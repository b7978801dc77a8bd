#pragma once

#include "geometry/axis.h"
#include "geometry/box.h"

#include <algorithm>

namespace hime::internal
{
  /// What lies at a side of a patch.
  enum class ZoneSide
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

  /// A round cylinder, which a patch fills if its mesh is turned about an axis.
  template <int dim>
  struct Drum
  {
    Box<dim> box() const
    {
      Box<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
      {
        const auto [least, most] = std::minmax({from * axis.direction[d], to * axis.direction[d]});
        result.lower[d]          = axis.origin[d] + least - radius * axis.sine_to(d);
        result.upper[d]          = axis.origin[d] + most + radius * axis.sine_to(d);
      }
      return result;
    }

    /// How far a point lies outside its round side, and beyond the nearer of its ends.
    std::array<double, 2> heights(const Point<dim> &point) const
    {
      const Point<2> place = axis.meridian(point);
      return {{place[1] - radius, std::max(from - place[0], place[0] - to)}};
    }

    /// If it runs along a coordinate, it does so upwards.
    Axis<dim> axis;
    double    from, to, radius;
  };

  /// The box that a patch fills, or the drum within that. It may reach beyond a periodic or an open side of the domain.
  template <int dim>
  struct Zone
  {
    using Side = ZoneSide;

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
      if (drum)
      {
        // The ends of a drum along a coordinate are sides of the box.
        const auto [above_side, above_end] = drum->heights(point);
        const double depth                 = *std::max_element(&depths[0], &depths[0] + dim);
        height = std::max({height, depth + above_side, drum->axis.coordinate() ? height : depth + above_end});
      }
      return height;
    }

    Box<dim>                             box;
    std::array<std::array<Side, 2>, dim> sides = {};
    std::optional<Drum<dim>>             drum  = std::nullopt;
  };
}
