#pragma once

#include <hime/material/material.h>

namespace hime::internal
{
  /// Whether no wave grows faster under a material's own update than its equations let it. The update is linearised
  /// around a weak field with all atoms in any one level, and around a strong field.
  ///
  /// `crossing_rate` is c sqrt(Σ |∇r_k|²), and `field` and `population` are the largest sizes expected.
  bool is_stable(const Material &material, const TimeStep &step, double crossing_rate, double field, double population);
}
