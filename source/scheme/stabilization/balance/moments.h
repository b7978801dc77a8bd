// A field that is linear in space, v = v_0 + Σ v_k x_k, is paired with a grid function through the moments of that:
// its sums with the factors 1, x_1 to x_dim.

#pragma once

#include <hime/mesh/grid_function.h>

#include "overset/holes.h"

namespace hime::internal
{
  /// The values of 1 and of the coordinates, or any multiple or sum of such.
  template <int dim>
  using Monomials = Tensor<1, dim + 1>;

  /// For each axis of space, the moments of that component of a field, or the coefficients of a linear field.
  template <int dim>
  using Moments = std::array<Monomials<dim>, 3>;

  template <int dim>
  double paired(const Moments<dim> &a, const Moments<dim> &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  /// The value of a linear field at the point that has these monomials.
  template <int dim>
  Vector3 value_of(const Moments<dim> &v, const Monomials<dim> &monomials)
  {
    return Vector3({v[0] * monomials, v[1] * monomials, v[2] * monomials});
  }

  /// Coordinates from a centre, in units of the size of a hole.
  template <int dim>
  struct Frame
  {
    /// Of the image of a point that is nearest to the centre.
    Monomials<dim> at(const Point<dim> &point) const
    {
      Monomials<dim> values = change_along(shortest_way(domain, center, point));
      values[0]             = 1;
      return values;
    }

    Monomials<dim> change_along(const Tensor<1, dim> &way) const
    {
      Monomials<dim> values;
      for (unsigned int axis = 0; axis < dim; ++axis)
        values[1 + axis] = way[axis] / size;
      return values;
    }

    Domain<dim> domain;
    Point<dim>  center;
    double      size = 1;
  };

  /// Points of one material, each with a weight for each moment.
  template <int dim>
  class MomentRule
  {
  public:
    MomentRule() = default;

    /// The weights are by the place of the point in the arrays of the material.
    explicit MomentRule(const std::map<int, Monomials<dim>> &weights)
      : nodes(weights.begin(), weights.end())
    {
      for (const auto &[place, own] : nodes)
        of_one += own;
    }

    Monomials<dim> operator()(const double *const values) const
    {
      Monomials<dim> sum;
      for (const auto &[place, weights] : nodes)
        sum += values[place] * weights;
      return sum;
    }

    /// The moments of the constant 1.
    const Monomials<dim> &total() const { return of_one; }

  private:
    std::vector<std::pair<int, Monomials<dim>>> nodes;
    Monomials<dim>                              of_one;
  };
}
