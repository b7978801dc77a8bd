#pragma once

#include <hime/base/components.h>
#include <hime/base/types.h>

#include "base/index_range.h"

namespace hime::internal
{
  /// A process updates the tiles at its border first, and the inner ones while their values travel.
  enum class Part
  {
    border,
    inner
  };

  /// A box of points of one grid, stored with a halo around it. The first direction has unit stride.
  template <int dim>
  struct Tile
  {
    static constexpr int halo = 3;

    Tile(const unsigned int grid, const MaterialId material, const Index<dim> &first, const Index<dim> &size)
      : grid(grid)
      , material(material)
      , first(first)
      , size(size)
    {
      // Each row starts on a cache line, and a SIMD access that starts in the halo ends within the tile.
      strides[0] = 1;
      strides[1] = (size[0] + 2 * halo + max_simd_width - 1) / max_simd_width * max_simd_width;
      for (unsigned int d = 2; d < dim; ++d)
        strides[d] = strides[d - 1] * (size[d - 1] + 2 * halo);
      for (unsigned int d = 1; d < dim; ++d)
        origin += halo * strides[d];
      length = origin + (size[dim - 1] + halo) * strides[dim - 1] + 2 * max_simd_width;
    }

    /// The place in the tile's arrays of the point with an index relative to `first`.
    int offset(const Index<dim> &local) const
    {
      int result = origin;
      for (unsigned int d = 0; d < dim; ++d)
        result += local[d] * strides[d];
      return result;
    }

    /// The offset at which a line of the last index starts, with its halo. It is `strides[dim - 1]` long.
    int start_of_line(const int line) const
    {
      Index<dim> corner = filled<dim>(-halo);
      corner[dim - 1]   = line;
      return offset(corner);
    }

    Index<dim> local_index(const int place) const
    {
      Index<dim> local;
      int        rest = place - start_of_line(-halo);
      for (unsigned int d = dim; d-- > 0;)
      {
        local[d] = rest / strides[d] - halo;
        rest %= strides[d];
      }
      return local;
    }

    Index<dim> grid_index(const int place) const { return plus(local_index(place), first); }

    /// The tile's own part of a grid function's arrays for its material.
    template <typename Function>
    Components part_of(const Function &function) const
    {
      return function.in(material).from(start);
    }

    unsigned int grid;
    MaterialId   material;
    Index<dim>   first, size, strides;
    int          origin = max_simd_width, length = 0;

    /// Its place in the list of all tiles, and the rank of the process that holds its values.
    unsigned int number = 0, owner = 0;

    /// Where its arrays start within those that its owner has for its material.
    int start = 0;

    /// Only its owner knows this.
    Part part = Part::inner;
  };
}
