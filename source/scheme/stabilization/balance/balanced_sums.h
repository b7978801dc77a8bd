// Which sums the balance of forces holds.

#pragma once

#include "scheme/stabilization/balance/conserved_sums.h"
#include "scheme/stabilization/balance/hole_contents.h"
#include "scheme/stabilization/balance/shell.h"

namespace hime::internal
{
  /// The first sums are the integrals of D within the shell of each surface, an axis at a time. In these a perfect
  /// conductor counts by the dipole moment of its charge. The others are the dipole moments of ∇·D in each region.
  template <int dim>
  ConservedSums<dim> sums_of_body(const HoleContents<dim> &contents, const std::vector<SurfaceNodes<dim>> &surfaces,
                                  const std::vector<Shell<dim>> &shells, const Materials &materials);

  /// The constant fields v, and those linear ones for which the balance of a hole holds.
  template <int dim>
  std::vector<Moments<dim>> test_fields(const HoleContents<dim> &contents, const Hole<dim> &hole,
                                        const Regions<dim> &regions, const Materials &materials, const Fields &fields);

  /// The integral of D · v over the hole, for each of these.
  template <int dim>
  ConservedSums<dim> sums_of_hole(const HoleContents<dim> &contents, const std::vector<Moments<dim>> &tests,
                                  const Materials &materials, unsigned int first_axis);
}
