#pragma once

#include <hime/material/material.h>

#include "scheme/stabilization/dissipation.h"

namespace hime::internal
{
  /// Whether no wave grows faster under a material's own update than its equations let it. The update is linearised
  /// around a weak field with all atoms in any one level, and around a strong field.
  ///
  /// `field` and `population` are the largest sizes expected. With the term in ∇·P, longitudinal waves count too.
  bool is_stable(const Material &material, const TimeStep &step, const GridLoad &load, double field, double population,
                 bool has_charge_term);

  /// The same for the waves of a patch, whatever the sizes of its cells.
  bool is_stable_in_patch(const Material &material, const TimeStep &step, double field, double population);
}
