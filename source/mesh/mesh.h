#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"
#include "mesh/halo.h"
#include "mesh/layout/symmetry.h"
#include "mesh/metrics.h"
#include "mesh/patches/patch.h"
#include "mesh/tiling.h"

namespace hime::internal
{
  /// What a CompositeGrid consists of. Every process knows all grids and tiles, but has values on its own tiles alone.
  template <int dim>
  class Mesh
  {
  public:
    Mesh(const Scene<dim> &scene, const Discretization &discretization, MPI_Comm communicator);

    Box<dim> bounding_box(const Tile<dim> &tile) const;

    /// The walls of a tile's grid that may cut the tile, or come within `reach` of it.
    std::vector<Wall<dim>> walls_near(const Tile<dim> &tile, double reach = 0) const;

    /// The tile that owns a point of a grid, unless it lies in a hole.
    std::optional<unsigned int> tile_at(const unsigned int grid, const Index<dim> &index) const
    {
      return tilings[grid].tile(tilings[grid].block_of(index));
    }

    /// The same for a point that may lie in a halo, with its offset in that tile.
    std::optional<std::pair<unsigned int, int>> owner(const Tile<dim> &tile, int offset) const;

    /// The local index of the line on which a tile meets the lower (0) or upper (1) face of its grid, if it does.
    std::optional<int> face_line(const Tile<dim> &tile, unsigned int side) const;

    /// The tile that it meets on an interface at its upper face.
    std::optional<unsigned int> tile_above(const Tile<dim> &tile) const;

    Point<dim> position(const Tile<dim> &tile, const int offset) const
    {
      if (tile.patch)
        return cell_at(tile, offset).position(gauss_point_at(tile, offset).first);
      return grids[tile.grid].position(grids[tile.grid].wrap(tile.grid_index(offset)));
    }

    /// For a point in the tile of a patch: its cell, and its unit coordinates and weight in that.
    const typename Patch<dim>::Cell &cell_at(const Tile<dim> &tile, int offset) const;
    std::pair<Point<dim>, double>    gauss_point_at(const Tile<dim> &tile, const int offset) const
    {
      const Patch<dim> &patch = patches[tile.patch.value()];
      return patch.gauss_point(offset / patch.lanes % patch.points_of_cell());
    }

    /// The patch that holds a point of the part that is kept, and the image of the point that lies in that patch.
    std::optional<std::pair<unsigned int, Point<dim>>> patch_at(const Point<dim> &point) const;

    /// For a point that lies whole periods away from its image.
    Image image_after(const Tensor<1, dim> &way) const;

    /// The planes that cut a particle. There is no list if it lies in a part that is dropped, and so has no grids.
    std::optional<Cuts> cuts_of(const unsigned int particle) const
    {
      return symmetry.cuts_of(regions.particles[particle].surfaces.back().box);
    }

    /// This process's tiles of grids, and then those of patches.
    std::vector<unsigned int> all_own_tiles() const;

    bool has_stretch() const
    {
      return std::any_of(grids.begin(), grids.begin() + regions.strata.size(),
                         [](const auto &grid) { return grid.has_stretch(); });
    }

    /// A tile lies wholly within a stretched absorber, or wholly outside.
    bool is_stretched(const Tile<dim> &tile) const
    {
      return !tile.patch && grids[tile.grid].has_stretch() && grids[tile.grid].absorbs(tile.first);
    }

    /// Whether the lower (0) or the upper (1) end in x is open, and needs no absorber.
    bool has_exact_end(const unsigned int side) const
    {
      return grids[regions.stratum_at_end(side)].edges[dim - 1][side] == Edge::boundary;
    }

    bool owns(const Tile<dim> &tile) const { return tile.owner == processes.rank; }

    const Processes      processes;
    const Discretization discretization;
    const Regions<dim>   regions;
    const Symmetry<dim>  symmetry;

    /// The phase that the field gains over one period along each axis.
    const Vector3 phases;

    /// The most that the spacing of a stratum's grid may be.
    const double bulk_spacing;

    std::vector<ComponentGrid<dim>> grids;
    std::vector<Tiling<dim>>        tilings;

    /// A fitted grid is at least as fine as the Cartesian one that it overlaps, so those come first.
    std::vector<std::vector<unsigned int>> grids_of_regions;

    /// One for each zone.
    std::vector<Patch<dim>> patches;

    /// Grid after grid and then patch after patch, whatever the number of processes.
    std::vector<Tile<dim>> tiles;

    /// Those of the grids that this process holds, and those of the patches.
    std::vector<unsigned int> own_tiles, own_patch_tiles;

    /// For each tile; empty for those of other processes.
    std::vector<Metrics<dim>> metrics;

    std::shared_ptr<const dealii::Triangulation<dim, dim>> triangulation;

    /// For each material, the length of an array that holds all its own tiles.
    std::vector<std::size_t> block_lengths;

    HaloExchange exchange_halos, exchange_ghost_lines;

  private:
    /// The same as walls_near(), without the patches.
    std::vector<Wall<dim>> walls_of_surfaces(const Tile<dim> &tile, double reach) const;

    void check_size() const;
    void cut_into_tiles(unsigned int grid);
    void find_turns();
    void place_tiles();
    void add_patches();

    /// It must be the last in the list.
    void cut_patch_into_tiles(Patch<dim> &patch);
  };
}
