#pragma once

#include <hime/base/components.h>
#include <hime/base/types.h>

#include "base/index_range.h"
#include "mesh/active_tiles.h"

#include <optional>

namespace hime::internal
{
  /// A process updates the tiles at its border first, and the inner ones while their values travel.
  enum class Part
  {
    border,
    inner
  };

  /// A length of at least `length`, for arrays that follow each other. Whole pages apart, they would compete for the
  /// same lines of the cache.
  inline std::ptrdiff_t staggered(const std::ptrdiff_t length)
  {
    constexpr std::ptrdiff_t page = 512, stagger = 72;
    return length + (page + stagger - length % page) % page;
  }

  /// A box of points of one grid, stored with a halo around it. The first direction has unit stride.
  template <int dim>
  struct Tile
  {
    static constexpr int halo = 3;

    /// In a direction in which it `is_alone`, no value in its halo is used. One halo then lies between two rows.
    Tile(const unsigned int grid, const MaterialId material, const Index<dim> &first, const Index<dim> &size,
         const std::array<bool, dim> &is_alone = {})
      : grid(grid)
      , material(material)
      , first(first)
      , size(size)
      , is_alone(is_alone)
    {
      const Index<dim> end = end_of_halo();
      // Each row starts on a cache line, and a SIMD access that starts in the halo ends within the tile.
      strides[0] = 1;
      strides[1] = (halo + end[0] + max_simd_width - 1) / max_simd_width * max_simd_width;
      for (unsigned int d = 2; d < dim; ++d)
        strides[d] = strides[d - 1] * (halo + end[d - 1]);
      for (unsigned int d = 1; d < dim; ++d)
        origin += halo * strides[d];
      length = origin + (size[dim - 1] + halo) * strides[dim - 1] + 2 * max_simd_width;
    }

    /// The cells of a patch in one material. It has no grid and no halo, and its strides are those of the Gauss points
    /// of a cell, which has `width` of them along each direction.
    static Tile of_patch(const unsigned int patch, const MaterialId material, const int n_cells, const int width)
    {
      Tile tile(dealii::numbers::invalid_unsigned_int, material, {}, filled<dim>(width));
      tile.patch      = patch;
      tile.origin     = 0;
      tile.strides[0] = max_simd_width;
      for (unsigned int d = 1; d < dim; ++d)
        tile.strides[d] = width * tile.strides[d - 1];
      tile.length = (n_cells + max_simd_width - 1) / max_simd_width * width * tile.strides[dim - 1];
      return tile;
    }

    /// The end of the indices, up to `width` points into the halo, that have places of their own.
    Index<dim> end_of_halo(const int width = halo) const
    {
      Index<dim> end = size;
      for (unsigned int d = 0; d < dim; ++d)
        end[d] += is_alone[d] ? 0 : width;
      return end;
    }

    /// The place in the tile's arrays of the point with an index relative to `first`.
    int offset(const Index<dim> &local) const
    {
      int result = origin;
      for (unsigned int d = 0; d < dim; ++d)
      {
        Assert(local[d] >= -halo && local[d] <= size[d] + halo,
               dealii::ExcIndexRangeType<int>(local[d], -halo, size[d] + halo + 1));
        result += local[d] * strides[d];
      }
      return result;
    }

    int offset_in_grid(const Index<dim> &index) const
    {
      Index<dim> local;
      for (unsigned int d = 0; d < dim; ++d)
        local[d] = index[d] - first[d];
      return offset(local);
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
      Assert(place >= start_of_line(-halo) && place < length, dealii::ExcInternalError());
      Index<dim> local;
      int        rest = place - start_of_line(-halo);
      for (unsigned int d = dim; d-- > 0;)
      {
        local[d] = rest / strides[d] - halo;
        rest %= strides[d];
      }
      return local;
    }

    /// The offsets that have memory of their own. The others may be read, but belong to other tiles.
    int first_stored() const { return start_of_line(-lines_beyond[0]); }
    int end_of_stored() const { return start_of_line(size[dim - 1] + lines_beyond[1]); }

    Index<dim> grid_index(const int place) const { return plus(local_index(place), first); }

    /// The tile's own part of a grid function's arrays for its material.
    template <typename Function>
    Components part_of(const Function &function) const
    {
      return function.in(material).from(start);
    }

    unsigned int          grid;
    MaterialId            material;
    Index<dim>            first, size, strides;
    std::array<bool, dim> is_alone;
    int                   origin = max_simd_width, length = 0;

    /// The patch to which it belongs, in place of a grid.
    std::optional<unsigned int> patch;

    /// The lines of the halo that are in use, below and above it in the last direction.
    std::array<int, 2> lines_beyond = {{halo, halo}};

    /// Tiles take their turns along x: this is the lowest x of the tile, and of all that must be updated with it.
    ActiveTiles::Turn turn = 0;

    /// Its place in the list of all tiles, and the rank of the process that holds its values.
    unsigned int number = 0, owner = 0;

    /// Where its arrays start within those that its owner has for its material.
    int start = 0;

    /// Only its owner knows this.
    Part part = Part::inner;
  };
}
