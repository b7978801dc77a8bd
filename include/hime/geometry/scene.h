#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  enum class Boundary
  {
    periodic,

    /// Lets waves out without reflection, and the incident wave in.
    open,
    /// A perfect conductor.
    conductor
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

    /// Each lies within the shape, is lined with the coatings, and is filled with what surrounds the body.
    std::vector<std::shared_ptr<const Shape<dim>>> holes = {};
  };

  /// What is where: all that a user says about geometry. A body may lie wholly within another, and cross periodic
  /// sides.
  template <int dim>
  struct Scene
  {
    Domain<dim>            domain;
    std::vector<Body<dim>> bodies = {};
  };
}
