#pragma once

#include <hime/base/components.h>

#include "base/simd/instruction_set.h"

#include <array>

namespace hime::internal
{
  /// Interpolation stencils as products of one factor for each direction, which takes far less memory than their
  /// weights would.
  template <int dim>
  struct FactoredStencils
  {
    /// Where the wanted point lies in all directions but the last. Their factors are cheaper to compute than to load.
    using Place = std::array<double, dim - 1>;

    int n_rows, width;

    /// Of the second direction.
    int stride;

    /// The factor of the last direction, as a sparse matrix. A column stands for the plane of points that starts at
    /// it. The patches of a surface share their planes, so a row between them has a single entry.
    const int    *row_starts, *columns;
    const double *values;

    const Place *places;
  };

  /// Evaluates each stencil on some components of `source`, less `subtracted` if that has data.
  template <InstructionSet set, int dim>
  void evaluate_stencils(const FactoredStencils<dim> &stencils, const Components &source, const Components &subtracted,
                         unsigned int n_components, const Components &results);
}
