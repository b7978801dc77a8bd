#pragma once

// What kernels see of a tile. Nothing here needs deal.II, which keeps them quick to compile.

#include <hime/base/components.h>

#include <array>
#include <type_traits>

namespace hime::internal
{
  /// Neighbouring points in a row of a tile.
  struct Span
  {
    /// The offset of the first point.
    int begin, count;

    /// The local index of the points in the last direction.
    int line;

    /// With another first point.
    Span from(const int first) const { return {first, begin + count - first, line}; }
  };

  /// The lines of a fitted grid are straight, so some metrics are polynomials in the last index. Their coefficients
  /// take the memory of a few lines. Array `c * (degree + 1) + j` holds those of power `j` in component `c`.
  template <int degree>
  struct LinePolynomials
  {
    Components coefficients;
  };

  /// What a divergence and a gradient need on a fitted grid. J is the volume of a cell.
  template <int dim>
  struct Frames
  {
    /// Component `k * dim + i` is J ∂r_k/∂x_i, for all directions k but the last.
    LinePolynomials<dim - 2> areas;

    /// ∇r_k of the last direction.
    LinePolynomials<0> normal;

    /// J, and then its derivative in each direction.
    LinePolynomials<dim - 1> volume;

    /// The offset in the tile of the first entry for line 0.
    int start = 0;
  };

  /// With indices r as coordinates, the Laplacian is the sum of a_kl ∂_k ∂_l and b_k ∂_k.
  template <int dim>
  struct StencilGeometry
  {
    /// In 3D they take much of the memory, and no grid that fits is fine enough to show single precision.
    using Coefficient = std::conditional_t<dim == 3, float, double>;

    std::array<int, dim> strides = {};

    /// |∇r_k| where it is constant: on a Cartesian grid, and in the last direction of a fitted one.
    std::array<double, dim> inverse_spacing = {};

    /// The other a_kk, and b_k. A Cartesian grid has none, but in a stretched absorber, which has all.
    std::array<Coefficient *, dim> diagonal = {}, drift = {};

    /// 2 a_01 on a patch that is not orthogonal. The last index runs along the normals, so it mixes with no other.
    Coefficient *mixed = nullptr;

    /// Only in materials whose equation has the term ∇(∇·P).
    Frames<dim> frames;

    /// In their place in a stretched absorber: |∇r_k|.
    std::array<Coefficient *, dim> rates = {};

    bool is_cartesian() const { return diagonal[0] == nullptr; }

    bool is_stretched() const { return diagonal[dim - 1] != nullptr; }

    /// a_kk at an offset.
    double squared_rate(const unsigned int k, const int i) const
    {
      return diagonal[k] == nullptr ? inverse_spacing[k] * inverse_spacing[k] : diagonal[k][i];
    }
  };
}
