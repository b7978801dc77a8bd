#pragma once

#include "mesh/mesh.h"
#include "overset/tile_runs.h"

namespace hime::internal
{
  /// Hole cutting. A point is a discretization point if its whole stencil lies in its grid and outside all holes;
  /// the other points of such stencils are interpolated.
  template <int dim>
  class Roles
  {
  public:
    explicit Roles(const Mesh<dim> &mesh);

    /// For the tile's own points and its halo. A ghost point counts as its point on the face does.
    bool is_discretized(const Tile<dim> &tile, const int offset) const
    {
      return discretized[tile.material][tile.start + offset] != 0;
    }

    bool are_discretized(const Tile<dim> &tile, const int offset, const int count) const
    {
      const unsigned char *flags = &discretized[tile.material][tile.start + offset];
      return std::count(flags, flags + count, 0) == 0;
    }

    /// For each tile.
    std::vector<TileRuns> runs;

  private:
    /// For each material, in the layout of a grid function.
    std::vector<std::vector<unsigned char>> discretized;
  };

  /// Calls `function(tile, offset)` for each discretization point.
  template <int dim, typename Function>
  void for_each_point(const Mesh<dim> &mesh, const Roles<dim> &roles, const Function &function)
  {
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
      for (const Run &run : roles.runs[t].updated)
        for (int offset = run.begin; offset < run.begin + run.count; ++offset)
          function(mesh.tiles[t], offset);
  }
}
