#pragma once

#include <hime/material/material.h>
#include <hime/scheme/fields.h>

#include "overset/probes.h"

namespace hime::internal
{
  /// Stops a static field from growing in a domain that is periodic all round.
  ///
  /// There the flux of D through each side has no second time derivative. Next to a curved interface the scheme gives
  /// it one, δ times the flux with δ = O(h^p), so that it grows at the rate sqrt(δ). A uniform current pulls the flux
  /// back to its exact value. That current is O(h^p) too, and leaves ∇·D alone.
  template <int dim>
  class FluxKeeper
  {
  public:
    static bool is_needed(const Mesh<dim> &mesh, const Fields &fields);

    /// `start` holds rates in place of the level before, and has its halos.
    FluxKeeper(const Overset::Coupling<dim> &coupling, const Materials &materials, const Fields &start);

    /// What to add to D_tt in the next step.
    Vector3 pull(const Fields &fields) const;

  private:
    /// Over the lower side across each axis.
    Vector3 mean_D(const GridFunction &E, const GridFunction &P) const;

    struct Node
    {
      unsigned int axis;
      double       weight, permittivity;
    };

    Probes<dim>       probes;
    std::vector<Node> nodes;
    Vector3           initial, initial_rate;
    double            stiffness;
  };
}
