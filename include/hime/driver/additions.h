#pragma once

#include <hime/base/archive.h>
#include <hime/excitation/excitation.h>
#include <hime/geometry/scene.h>

namespace hime
{
  /// Additions are what a driver brings to a Simulation in code, beside what the parameters describe.
  template <int dim>
  struct Additions
  {
    /// These bodies follow those of the parameters. Parameters::material_id() finds the ids of their materials.
    std::vector<Body<dim>> bodies = {};

    /// These sources add to those of the parameters.
    std::vector<std::shared_ptr<const Source>> sources = {};

    /// These values take the place of the subsection "Initial values", which must then be empty.
    std::optional<InitialValues<dim>> initial_values = std::nullopt;

    /// This function saves the driver's own state in each checkpoint. In a resumed run, the constructor of the
    /// Simulation calls it to restore that state.
    std::function<void(Archive &)> serialize = {};
  };
}
