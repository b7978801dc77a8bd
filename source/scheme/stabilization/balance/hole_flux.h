#pragma once

#include <hime/material/material.h>
#include <hime/scheme/fields.h>

#include "scheme/cartesian_stencil.h"
#include "scheme/stabilization/balance/moments.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// The moments of D_tt that a Cartesian grid hands to one of its holes.
  ///
  /// The stencil L of a step is symmetric, and gives zero on a linear field v. So the points i around the hole lose
  /// just the sum of L_ij (v_j · E_i - v_i · E_j) over the points j in it. This is Green's formula on the grid, and has
  /// no truncation error. Each process sums over its own points i.
  template <int dim>
  class HoleFlux
  {
  public:
    HoleFlux(const Overset::Coupling<dim> &coupling, const Hole<dim> &hole, const Material &host,
             const std::vector<TileState<dim>> &states, const Fields &fields);

    /// All terms of the next step but that in P_tt.
    Moments<dim> operator()(const Fields &fields) const;

    /// At order 4, the step also has a term in the host's P_tt. That is the second time derivative of this.
    Moments<dim> of_polarization(const GridFunction &P) const;

  private:
    /// A stencil that takes one component of a field to one of D_tt.
    struct Term
    {
      unsigned int    from, to;
      MomentRule<dim> rule;
    };

    /// Adds the terms of the sum of all polarizations.
    void add(const std::vector<Term> &terms, const GridFunction &P, Moments<dim> &sum) const;

    const MaterialId   material;
    const unsigned int first_axis, n_components;

    /// These act on each component of E alike.
    MomentRule<dim> of_E, of_E_before;

    std::vector<Term> of_P, of_P_before, of_P_tt;
  };
}
