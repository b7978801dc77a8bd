#pragma once

#include "scheme/boundary/outer_boundary.h"

namespace hime::internal
{
  /// Holds the field at zero on the last line of a stretched absorber in x, so that no uniform field can drift. The
  /// ordinary sweeps do all the rest of such an absorber, with the metrics of its cells.
  template <int dim>
  class FarEdge : public OuterBoundary<dim>
  {
  public:
    explicit FarEdge(const Mesh<dim> &mesh)
      : mesh(mesh)
    {
    }

    void update(unsigned int tile, const TileState<dim> &state) const override;
    void serialize(Archive & /*archive*/) override {}

  private:
    const Mesh<dim> &mesh;
  };
}
