#pragma once

#include <hime/monitor/monitor.h>

#include "monitor/sampling/history.h"

namespace hime::internal
{
  /// H at the discretization points. It is its initial value, less the curl of the time integral of E over μ, so a
  /// step only adds to that integral.
  template <int dim>
  class MagneticField
  {
  public:
    /// Throws if the curl of the initial H is not the initial rate of D. `origin` starts that message.
    static void check_initial_values(const MonitorContext<dim> &context, const Section &origin);

    MagneticField(const MonitorContext<dim> &context, const Fields &fields);

    /// Moves the window on by a step.
    void push(const Fields &fields);

    /// At the step of the window that the integral has reached.
    Vector3 operator()(int step, unsigned int tile, int offset) const;

    /// With its halos and ghost lines.
    GridFunction integral_of_E;

    /// The patches find the change of H by themselves.
    std::optional<History> in_patches;

  private:
    const Mesh<dim>   &mesh;
    const Materials    materials;
    const unsigned int first_axis, n_components;
    GridFunction       initial;

    /// For each tile: ∇r_k at each point, or just once on a Cartesian grid.
    std::vector<IndexGradients<dim>> gradients;
  };
}
