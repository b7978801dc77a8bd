#pragma once

#include <hime/base/types.h>

#include <optional>

namespace hime::internal
{
  /// A straight line about which something is round.
  template <int dim>
  struct Axis
  {
    /// How far a point lies along it, and from it.
    Point<2> meridian(const Point<dim> &point) const
    {
      const double along = (point - origin) * direction;
      return {along, (point - origin - along * direction).norm()};
    }

    /// The coordinate along which it runs, if there is one.
    std::optional<unsigned int> coordinate() const
    {
      for (unsigned int d = 0; d < dim; ++d)
        if (sine_to(d) < 1e-12)
          return d;
      return std::nullopt;
    }

    /// The sine of its angle with a coordinate, which is how far a circle of radius 1 around it reaches along that.
    double sine_to(const unsigned int d) const
    {
      return (Point<dim>::unit_vector(d) - direction[d] * direction).norm();
    }

    Point<dim> origin;

    /// Its length is 1.
    Tensor<1, dim> direction;
  };

  /// A direction of length 1 at right angles to an axis.
  inline Vector3 normal_to(const Axis<3> &axis)
  {
    const Vector3 other = Point<3>::unit_vector(std::abs(axis.direction[1]) < 0.7 ? 1 : 0),
                  rest  = other - (other * axis.direction) * axis.direction;
    return rest / rest.norm();
  }
}
