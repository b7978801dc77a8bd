#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/strata.h"

namespace hime::internal
{
  /// For each axis and side, whether a stretched absorber lies beyond it. That takes what a matched absorber and an
  /// exact open end cannot: faces, poles and atoms, and waves that come through the sides.
  template <int dim>
  std::array<std::array<bool, 2>, dim> stretched_sides(const Domain<dim> &domain, const std::vector<Stratum> &strata,
                                                       const Discretization &discretization);

  /// In a stretched absorber each cell is longer than the one before, until any wave is so short on the grid that the
  /// dissipation removes it.
  struct Stretch
  {
    /// The cells between the domain and the absorber, so that no stencil of an output reaches into that.
    static constexpr int margin = 4;

    int lines = 0;

    /// The logarithm of the ratio of two cells, once they have begun to grow.
    double growth = 0;

    /// The length of the cell between line `depth` and the next, over that of a cell in the domain.
    double cell(int depth) const;
  };

  /// For a grid whose spacing into the absorber is `step`, in a scene whose usual spacing is `largest`.
  template <int dim>
  Stretch choose_stretch(const Domain<dim> &domain, const std::vector<Stratum> &strata,
                         const Discretization &discretization, double largest, double step);
}
