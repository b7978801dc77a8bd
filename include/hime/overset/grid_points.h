#pragma once

#include <hime/overset/coupling.h>

namespace hime::Overset
{
  /// A GridPoint says what a finite difference scheme for any equation needs to know of one point.
  template <int dim>
  struct GridPoint
  {
    Point<dim> position;

    /// Component c of a function u has the value `u.in(material)[c][place]` here.
    MaterialId material;
    int        place;

    /// Its neighbours along the directions of its grid lie this far on in the same arrays.
    Index<dim> strides;

    /// With the indices of the grid as coordinates, the Laplacian is the sum of a_kl ∂_k ∂_l and b_k ∂_k. The
    /// neighbours that a mixed derivative reads have values wherever its coefficient is not zero.
    Tensor<2, dim> a;
    Tensor<1, dim> b;

    /// It lies on an interface, on a curved conductor or on an open end, where an equation needs a condition.
    bool is_on_face;
  };

  /// Returns this process's points at which an equation is discretized. After Coupling::synchronize(), all other points
  /// within `order / 2 + 1` of them along the directions of their grid have values, except for the ghost points.
  template <int dim>
  std::vector<GridPoint<dim>> discretization_points(const Coupling<dim> &coupling);

  /// Returns this process's points on the `order / 2` lines beyond the faces. The conditions on the faces must give
  /// them values. Their `a` and `b` are zero.
  template <int dim>
  std::vector<GridPoint<dim>> ghost_points(const Coupling<dim> &coupling);
}
