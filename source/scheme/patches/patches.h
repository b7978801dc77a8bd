#pragma once

#include <hime/scheme/fields.h>

#include "scheme/auxiliary_values.h"
#include "scheme/component.h"
#include "scheme/patches/patch_integrals.h"

namespace hime::internal
{
  /// The patches of finite elements together, as one component. They are implicit, so they take their step once the
  /// grids have taken theirs. The fringes of the grids then take their values like any others.
  template <int dim>
  class Patches : public Component<dim>, public PatchIntegrals
  {
  public:
    /// There is none if the scene has no patch. `fields` holds the initial values with their halos, and their rates in
    /// place of the level before. All arguments must outlive it.
    static std::unique_ptr<Patches> create(const Setting<dim> &setting, const AuxiliaryValues<dim> &auxiliary,
                                           Fields &fields);

    /// Turns the rates into level -1, once the grids have done that. The two levels have swapped their names.
    virtual void find_level_before() = 0;
  };
}
