#pragma once

#include "geometry/painting/figure.h"

#include <optional>

namespace hime::internal
{
  /// Tells whether the bounded bodies of a scene are symmetric in a plane. It goes by their surfaces alone, so it
  /// serves any shape.
  template <int dim>
  class SymmetricBodies
  {
  public:
    /// The scene must outlive it.
    explicit SymmetricBodies(const Scene<dim> &scene);

    /// The place in the scene of a body that spoils the symmetry, if one does.
    std::optional<unsigned int> find_odd_one(unsigned int axis, double place) const;

    /// For each bounded body, its outline and then those of its holes.
    std::vector<std::vector<Figure<dim>>> bodies;

  private:
    /// Whether a reflection, and a shift by whole periods, take one figure to another.
    bool are_images(const Figure<dim> &one, const Figure<dim> &other, unsigned int axis, double place) const;
    bool are_images(std::size_t one, std::size_t other, unsigned int axis, double place) const;

    /// Those of the bodies that meet a box in any period.
    std::vector<typename BoxIndex<dim>::Hit> meeting(const Box<dim> &box) const;

    const Scene<dim> &scene;
    BoxIndex<dim>     index;
  };
}
