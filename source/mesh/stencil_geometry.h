#pragma once

// What kernels see of a tile. Nothing here needs deal.II, which keeps them quick to compile.

#include <hime/base/components.h>

#include <array>

namespace hime::internal
{
  /// Neighbouring points in a row of a tile.
  struct Run
  {
    /// The offset of the first point.
    int begin, count;

    /// The local index of the points in the last direction.
    int line;
  };

  /// With indices r as coordinates, the Laplacian is the sum of a_kl ∂_k ∂_l and b_k ∂_k.
  template <int dim>
  struct StencilGeometry
  {
    std::array<int, dim> strides = {};

    /// |∇r_k| on a Cartesian grid, where that is all there is to know.
    std::array<double, dim> inverse_spacing = {};

    /// a_kk and b_k; no data on a Cartesian grid.
    Components diagonal, drift;

    /// 2 a_01 on a patch that is not orthogonal. The last index runs along the normals, so it mixes with no other.
    const double *mixed = nullptr;

    bool is_cartesian() const { return diagonal.data == nullptr; }
  };
}
