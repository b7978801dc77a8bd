#pragma once

#include "mesh/mesh.h"
#include "overset/tile_spans.h"

namespace hime::internal
{
  /// Hole cutting. A point is a discretization point if its whole stencil lies in its grid and outside all holes;
  /// the other points of such stencils are interpolated.
  template <int dim>
  class Roles
  {
  public:
    explicit Roles(const Mesh<dim> &mesh);

    /// For a tile's own points and its halo. A ghost point counts as its point on the face does.
    bool is_discretized(const Tile<dim> &tile, const int offset) const
    {
      AssertIndexRange(offset, tile.length);
      return flags_of(tile)[offset] != 0;
    }

    bool are_discretized(const Tile<dim> &tile, const int offset, const int count) const
    {
      Assert(offset >= 0 && offset + count <= tile.length, dealii::ExcInternalError());
      const Flag *flags = flags_of(tile) + offset;
      return std::all_of(flags, flags + count, [](const Flag flag) { return flag != 0; });
    }

    /// The same for a cube that is at most eight points wide.
    bool is_cube_discretized(const Tile<dim> &tile, int first, int width) const;

    /// For each tile; empty for those of other processes.
    std::vector<TileSpans> spans;

  private:
    using Flag  = unsigned char;
    using Flags = std::vector<Flag>;

    /// The flags follow from the geometry alone. So a process finds them by itself for the few tiles of others that it
    /// asks about, and a search for donors needs no messages.
    const Flag *flags_of(const Tile<dim> &tile) const
    {
      if (discretized[tile.number].empty())
        discretized[tile.number] = with_halo(tile, &Roles::own_discretized);
      return discretized[tile.number].data();
    }

    /// These hold for a tile's own points.
    const Flags &outside_holes(const Tile<dim> &tile) const;
    const Flags &own_discretized(const Tile<dim> &tile) const;

    /// Fills the halo, and continues the flags of each face into the lines beyond it.
    Flags with_halo(const Tile<dim> &tile, const Flags &(Roles::*own_flags)(const Tile<dim> &) const) const;

    const Mesh<dim> &mesh;

    /// For each tile, once they are known.
    mutable std::vector<Flags>            discretized;
    mutable std::map<unsigned int, Flags> known_outside, known_own;
  };

  /// The points that lie within `reach` of some spans along one direction.
  template <int dim>
  std::vector<Span> along_axes(const Tile<dim> &tile, const std::vector<Span> &spans, int reach);

  /// Calls `function(tile, offset)` for each discretization point of some tiles.
  template <int dim, typename Function>
  void for_each_point(const Mesh<dim> &mesh, const Roles<dim> &roles, const Function &function,
                      const std::vector<unsigned int> &tiles)
  {
    for (const unsigned int t : tiles)
      for (const Span &span : roles.spans[t].updated)
        for (int offset = span.begin; offset < span.begin + span.count; ++offset)
          function(mesh.tiles[t], offset);
  }

  /// The same for those of this process's grids.
  template <int dim, typename Function>
  void for_each_point(const Mesh<dim> &mesh, const Roles<dim> &roles, const Function &function)
  {
    for_each_point(mesh, roles, function, mesh.own_tiles);
  }

  /// The same for those of its grids and the Gauss points of the patches together.
  template <int dim, typename Function>
  void for_each_point_with_patches(const Mesh<dim> &mesh, const Roles<dim> &roles, const Function &function)
  {
    for_each_point(mesh, roles, function, mesh.all_own_tiles());
  }
}
