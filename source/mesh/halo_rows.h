#pragma once

#include "mesh/image.h"
#include "mesh/tile.h"

namespace hime::internal
{
  template <int dim>
  class Mesh;

  enum class HaloLines
  {
    /// Those of the grid itself.
    inner,

    /// Those beyond its faces.
    ghost
  };

  /// Points in the halo of a tile that are copies of those of a tile in the same grid, or their mirror images.
  struct HaloRow
  {
    unsigned int source;

    /// Offsets in the two tiles.
    int from, to, count;

    Image image;
  };

  template <int dim>
  std::vector<HaloRow> halo_rows(const Mesh<dim> &mesh, const Tile<dim> &tile, HaloLines lines);
}
