#pragma once

#include <array>
#include <vector>

namespace hime::internal
{
  /// The polynomials on the cells of a patch have this degree in each direction. Fields live at the Gauss points.
  constexpr int patch_degree = 5, patch_width = patch_degree + 1;

  /// The polynomials through some points of the unit interval.
  class NodalBasis
  {
  public:
    /// Entries beyond the number of points are zero.
    using Values = std::array<double, patch_width>;

    /// On `patch_width` Gauss points, as many Gauss-Lobatto points, and one Gauss point fewer.
    static const NodalBasis &gauss();
    static const NodalBasis &lobatto();
    static const NodalBasis &lower_gauss();

    Values values(double x) const;
    Values slopes(double x) const;

    /// With the weights of their rule of quadrature.
    std::vector<double> points, weights;
  };
}
