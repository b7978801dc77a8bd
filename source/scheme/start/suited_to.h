#pragma once

#include "scheme/setting.h"

namespace hime::internal
{
  /// A warning, if the grids were built without knowing the materials, and would be different otherwise.
  template <int dim>
  std::optional<std::string> check_suitability(const Setting<dim> &setting);
}
