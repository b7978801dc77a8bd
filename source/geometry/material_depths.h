#pragma once

#include <hime/geometry/scene.h>

namespace hime::internal
{
  /// For each material, about how far light travels in it on one pass of the scene: through all its slabs, and across
  /// the largest other body. That of the domain fills all of it.
  template <int dim>
  std::vector<double> material_depths(const Scene<dim> &scene, std::size_t n_materials);
}
