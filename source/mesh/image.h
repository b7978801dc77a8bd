#pragma once

#include <hime/mesh/grid_function.h>

namespace hime::internal
{
  /// How the values beyond the sides of a grid follow from those within it. Each is that of its image in the grid,
  /// times a factor. A periodic side leaves the factor at 1, and a mirror gives it the parity of the component.
  struct Image
  {
    /// An image may be reflected along each axis or not.
    static constexpr unsigned int n_kinds = 8;

    /// Bit `axis` is set if an odd number of mirrors across that axis lie between a point and its image.
    unsigned int reflections = 0;

    void reflect(const unsigned int axis) { reflections ^= 1U << axis; }

    double factor(const GridFunction &function, const unsigned int component) const
    {
      double product = 1;
      for (unsigned int axis = 0; axis < 3; ++axis)
        if (((reflections >> axis) & 1) != 0 && function.is_odd(component, axis))
          product = -product;
      return product;
    }
  };
}
