#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  enum class Boundary
  {
    periodic,

    /// Lets waves out without reflection, and the incident wave in.
    open
  };

  template <int dim>
  struct Domain
  {
    Point<dim> lower, upper;

    /// What fills the space between the bodies.
    MaterialId material = 0;

    /// For each axis, the lower and the upper end.
    std::array<std::array<Boundary, 2>, dim> boundaries = {};

    bool is_periodic(const unsigned int axis) const { return boundaries[axis][0] == Boundary::periodic; }
  };

  struct Coating
  {
    double     thickness = 0;
    MaterialId material  = 0;
  };

  template <int dim>
  struct Body
  {
    Body(std::string name, std::shared_ptr<const Shape<dim>> shape, const MaterialId material,
         std::vector<Coating> coatings = {})
      : name(std::move(name))
      , shape(std::move(shape))
      , material(material)
      , coatings(std::move(coatings))
    {
    }

    std::string                       name;
    std::shared_ptr<const Shape<dim>> shape;
    MaterialId                        material;

    /// From the inside out.
    std::vector<Coating> coatings;
  };

  /// What is where: all that a user says about geometry.
  template <int dim>
  struct Scene
  {
    Domain<dim>            domain;
    std::vector<Body<dim>> bodies = {};
  };
}
