#pragma once

#include <array>
#include <vector>

namespace hime::internal
{
  /// The polynomials on the cells of a patch have this degree in each direction. Fields live at the Gauss points, of
  /// which there is one more.
  constexpr int patch_degree = 5, patch_width = patch_degree + 1;

  /// A swept patch has a lower one, since its factors grow with the fourth power of the degree.
  constexpr int swept_degree = 3, swept_width = swept_degree + 1;

  /// The polynomials through some points of the unit interval.
  class NodalBasis
  {
  public:
    /// Entries beyond the number of points are zero.
    using Values = std::array<double, patch_width>;

    /// On Gauss points and on Gauss-Lobatto points.
    static const NodalBasis &gauss(int n_points = patch_width);
    static const NodalBasis &lobatto(int n_points = patch_width);

    Values values(double x) const;
    Values slopes(double x) const;

    /// With the weights of their rule of quadrature.
    std::vector<double> points, weights;
  };
}
