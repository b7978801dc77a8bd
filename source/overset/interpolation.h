#pragma once

#include "overset/donors.h"

namespace hime::internal
{
  /// Explicit interpolation, as a sparse matrix from the discretization points to the interpolated ones. It reads
  /// the halos of the tiles, and writes each result to every tile that needs it.
  template <int dim>
  class Interpolation
  {
  public:
    /// Throws if a point has no donors.
    Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors);
    ~Interpolation();

    /// Stage 0 is the first layer of interpolated points, and stage 1 the rest.
    void apply(GridFunction &function, unsigned int n_stages) const;

  private:
    class Operator;

    /// For each material and stage; none where there is nothing to interpolate.
    std::vector<std::array<std::unique_ptr<Operator>, 2>> operators;
  };
}
