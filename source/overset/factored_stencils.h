#pragma once

#include <hime/base/components.h>

#include "base/instruction_set.h"
#include "base/lagrange.h"

#include <array>

namespace hime::internal
{
  /// Interpolation stencils as products of one factor for each direction, which takes far less memory than their
  /// weights would.
  template <int dim>
  struct FactoredStencils
  {
    /// The factors of all directions but the last.
    struct Plane
    {
      std::array<std::array<double, max_stencil_width>, dim - 1> weights;

      /// Of the second direction.
      int stride;
    };

    int n_rows, width;

    /// The factor of the last direction, as a sparse matrix. A column stands for the plane of points that starts at
    /// it. The patches of a surface share their planes, so a row between them has a single entry.
    const int    *row_starts, *columns;
    const double *values;

    /// One for each row, and one more that a SIMD access may touch.
    const Plane *planes;
  };

  /// Evaluates each stencil on up to three components of `source`, less `subtracted` if that has data.
  template <InstructionSet set, int dim>
  void evaluate_stencils(const FactoredStencils<dim> &stencils, const Components &source, const Components &subtracted,
                         unsigned int n_components, const Components &results);
}
