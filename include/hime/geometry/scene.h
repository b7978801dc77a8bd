#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  enum class Boundary
  {
    periodic,

    /// An open side lets waves out without reflection, and the incident wave in.
    open,
    /// The side is a perfect conductor.
    conductor
  };

  template <int dim>
  struct Domain
  {
    Point<dim> lower, upper;

    /// This material fills the space between the bodies.
    MaterialId material = 0;

    /// Each axis has a condition at its lower end, and one at its upper end.
    std::array<std::array<Boundary, 2>, dim> boundaries = {};

    /// From one period to the next, the field goes as exp(2πi k·r) with this k. It may have components along the
    /// periodic ones of y and z. If it is not zero, the field is complex, and atoms keep their populations.
    Tensor<1, dim> bloch_vector = {};

    bool is_periodic(const unsigned int axis) const { return boundaries[axis][0] == Boundary::periodic; }
    bool has_bloch_vector() const { return bloch_vector != Tensor<1, dim>(); }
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

    /// The coatings are listed from the inside out.
    std::vector<Coating> coatings;

    /// Each hole lies within the shape, is lined with the coatings, and is filled with what surrounds the body.
    std::vector<std::shared_ptr<const Shape<dim>>> holes = {};
  };

  /// A Scene says what is where, which is all that a user says about geometry. A body may lie wholly within another,
  /// and cross periodic sides. Bodies may touch and overlap too; the later one then fills what they share.
  template <int dim>
  struct Scene
  {
    Domain<dim>            domain;
    std::vector<Body<dim>> bodies = {};
  };
}
