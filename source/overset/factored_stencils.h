#pragma once

#include <hime/base/components.h>

#include "base/simd/instruction_set.h"

#include <array>
#include <vector>

namespace hime::internal
{
  /// Interpolation stencils as products of one factor for each direction. The factors are cheaper to compute than to
  /// load.
  template <int dim>
  struct FactoredStencils
  {
    struct Stencil
    {
      /// Where the wanted point lies, in indices from the first donor.
      std::array<double, dim> place;

      /// The offset of that donor.
      int first;

      /// The patches of a surface share their planes, so a stencil between them needs only one. Else it is negative.
      int only_plane;
    };

    /// How far beyond its first donor a stencil reads.
    int reach() const { return (width - 1) * (strides[1] + (dim == 3 ? strides[dim - 1] : 0)) + max_simd_width; }

    int                  width;
    std::array<int, dim> strides;

    /// By rising offset.
    const Stencil *begin, *end;

    /// The offsets at which the cache lines with their donors start, rising too.
    const int *lines_begin, *lines_end;
  };

  /// `factor` times some arrays, less others if those have data.
  struct DonorTerm
  {
    Components values, subtracted;
    double     factor;
  };

  template <InstructionSet set, int dim>
  struct StencilKernels
  {
    /// Evaluates each stencil on some components of `source`.
    static void evaluate(const FactoredStencils<dim> &stencils, const Components &source, unsigned int n_components,
                         const Components &results);

    /// Fills `sums` on the lines of the stencils.
    static void sum_donors(const FactoredStencils<dim> &stencils, const std::vector<DonorTerm> &terms,
                           unsigned int n_components, const Components &sums);
  };

  /// The sum over a cube of five points along each direction, with five weights for each.
  template <InstructionSet set>
  double weighted_cube(const double *values, const std::array<const double *, 3> &weights, int row, int plane);
}
