#pragma once

#include <hime/geometry/scene.h>

#include <optional>

namespace hime::internal
{
  /// A few bodies that stand for the many of a scene.
  template <int dim>
  struct SceneSample
  {
    /// Picks `count` closed bodies, spread over the list.
    SceneSample(const Scene<dim> &whole, std::size_t count);

    /// Holds all slabs, the bodies that were picked, and the nearest neighbours of these, which make their gaps.
    Scene<dim> scene;

    /// For each particle of that scene, which of the picked bodies it belongs to, if to any.
    std::vector<std::optional<std::size_t>> picks;
  };
}
