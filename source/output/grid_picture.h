#pragma once

#include <hime/overset/coupling.h>

#include <filesystem>

namespace hime::internal
{
  /// Writes the cells of all component grids that are in use as VTU, with the role, grid and material of each point.
  /// Returns the file to open.
  template <int dim>
  std::filesystem::path write_grids(const Overset::Coupling<dim> &coupling, const std::filesystem::path &stem);
}
