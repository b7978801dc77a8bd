#pragma once

#include <hime/scheme/fields.h>

#include "scheme/stabilization/balance/region_moments.h"
#include "scheme/stabilization/balance/surface_nodes.h"

namespace hime::internal
{
  /// The first lines of the collar around a closed surface. The steep near field leaves most of its error within them.
  template <int dim>
  class Shell
  {
  public:
    /// All processes call it.
    Shell(const Overset::Coupling<dim> &coupling, const Material &host, const SurfaceNodes<dim> &surface,
          const Frame<dim> &frame, double hole_spacing);

    /// This process's share of ∮ (∂E/∂n + n ∇·P/ε) / μ over the top of the shell, which is the force on all below.
    /// This part of it reads discretization points alone, and no halo.
    Vector3 force_of_field(const GridFunction &E) const;

    /// The rest comes from the term in ∇·P.
    Vector3 force_of_charge(const GridFunction &P, unsigned int n_components) const;

    std::shared_ptr<const RegionMoments<dim>> volume;

    /// Those along which it can feel a force.
    std::vector<unsigned int> axes;

  private:
    /// The first weight of a node is for each component of E. For a component of P, the others give those of the force.
    MomentRule<dim>                  of_E;
    std::array<MomentRule<dim>, dim> of_P;
  };
}
