#pragma once

#include "overset/donors.h"

namespace hime::internal
{
  /// The points that take values from other grids.
  enum class Receivers
  {
    /// Interpolated points next to a discretization point.
    first_layer,

    /// The other interpolated points.
    outer_layers,

    /// Discretization points of fitted grids that another grid covers too.
    overlap
  };

  /// Explicit interpolation, as sparse matrices on the values at discretization points. It reads the halos of the
  /// tiles, and writes each result to every tile that needs it.
  template <int dim>
  class Interpolation
  {
  public:
    /// Throws if a point that must be interpolated has no donors.
    Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors, Receivers receivers);
    ~Interpolation();

    void apply(GridFunction &function) const;

    /// Moves `now - before` at the receivers towards its interpolated value, by a share for each material.
    void relax(GridFunction &now, const GridFunction &before, const std::vector<double> &shares) const;

  private:
    class Operator;

    /// For each material; none where there is nothing to interpolate.
    std::vector<std::unique_ptr<Operator>> operators;
  };
}
