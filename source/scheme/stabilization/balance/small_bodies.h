#pragma once

#include "overset/holes.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// The holes that hold only bodies whose radius is less than 1/k, for the wavenumber k of the lowest frequency around
  /// them. The net force on these is balanced. A small body for which that cannot be done adds a warning.
  template <int dim>
  std::vector<Hole<dim>> holes_of_small_bodies(const Setting<dim> &setting, std::vector<std::string> &warnings);
}
