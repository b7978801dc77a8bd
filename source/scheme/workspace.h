#pragma once

#include "base/array_pool.h"
#include "mesh/mesh.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Owns the scratch arrays for the tiles of this process.
  class WorkspaceMemory
  {
  public:
    template <int dim>
    explicit WorkspaceMemory(const Mesh<dim> &mesh);

    Workspace arrays;

  private:
    dealii::AlignedVector<double> windows;
    ArrayPool                     pool;
  };
}
