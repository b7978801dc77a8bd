#pragma once

#include <hime/base/components.h>
#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"
#include "mesh/patches/cell_basis.h"
#include "mesh/patches/corner_exponent.h"
#include "mesh/patches/patch_plan.h"
#include "mesh/patches/solid/course.h"

#include <deal.II/base/utilities.h>

namespace hime::internal
{
  /// The mesh of a component of finite elements, which fills a zone. A conductor has no cells in it.
  ///
  /// Its values lie in tiles, which hold batches of `lanes` cells of one material. In 2D a tile has all such batches,
  /// and in 3D one, within one layer. Within a batch the cell runs fastest, and then the Gauss points.
  template <int dim>
  class Patch
  {
  public:
    static constexpr int lanes = max_simd_width;

    /// The nodes of a cell's map. No cell has more Gauss points than that.
    static constexpr int n_nodes = dealii::Utilities::pow(patch_width, dim);

    /// Throws if no mesh is found. `grid_spacing` is that of the Cartesian grids.
    Patch(const Regions<dim> &regions, unsigned int zone, const Discretization &discretization, double grid_spacing);

    /// In 2D only.
    explicit Patch(const PatchPlan &plan);

    struct Cell
    {
      MaterialId material;

      /// Its map is the polynomial through these points, which are the images of the Gauss-Lobatto points.
      std::array<Point<dim>, n_nodes> nodes;

      /// In 3D, the cell of the section and the layer of the course whose product it is.
      unsigned int base = 0, layer = 0;

      /// Its tile, and the offset there of its first Gauss point.
      unsigned int tile   = 0;
      int          offset = 0;

      Point<dim> position(const Point<dim> &unit) const;

      /// Row k is the derivative of the position along unit coordinate k.
      Tensor<2, dim> tangents(const Point<dim> &unit) const;

      Box<dim> box() const;
    };

    int points_of_cell() const { return dealii::Utilities::fixed_power<dim>(width); }

    /// The unit coordinates of a Gauss point of a cell, and its weight on the unit cell.
    std::pair<Point<dim>, double> gauss_point(int q) const;

    /// The cell of a material that holds a point or is nearest to it, and the unit coordinates of that. There is none
    /// if no such cell is near.
    std::optional<std::pair<unsigned int, Point<dim>>> locate(const Point<dim> &point, MaterialId material) const;

    /// A point at which the field may be singular.
    struct Corner
    {
      Point<dim> place;
      Sectors    sectors;
    };

    /// The part of its zone on the kept side of the mirror planes. A patch beyond them has no cells.
    Zone<dim> zone;
    double    grid_spacing;

    /// The Gauss points of a cell along each direction.
    int width = patch_width;

    /// Layer after layer, and in each those of one material follow each other. Only 2D has the triangulation.
    std::vector<Cell>                                      cells;
    std::shared_ptr<const dealii::Triangulation<dim, dim>> triangulation;
    std::vector<Corner>                                    corners;

    /// In 3D, the mesh is the product of these. The materials of a swept section stand for columns of materials.
    std::shared_ptr<const Patch<2>> section;
    Course                          course;

    /// The first rank and the number of the processes that hold its values, and the numbers of its tiles.
    unsigned int              first_owner = 0, n_owners = 1;
    std::vector<unsigned int> tiles;

    /// The unit coordinates of the point of a cell that is nearest to another, and the distance between the two.
    std::pair<Point<dim>, double> nearest_in(const Cell &cell, const Point<dim> &point) const;

  private:
    void fill(const PatchPlan &plan);
    void fill_with_product(const Painting<dim> &painting, const Discretization &discretization);
    void index_cells();

    BoxIndex<dim> index;
  };

  /// Whether two patches have the same cells but for their place, and so the same matrix.
  bool are_alike(const Patch<3> &one, const Patch<3> &other);

  /// Whether a vertex of a patch lies on a side of its zone. The rings at a corner may be far smaller than a cell.
  inline bool lies_on_side(const Patch<2> &patch, const Point<2> &vertex, const unsigned int axis,
                           const unsigned int side)
  {
    return std::abs(vertex[axis] - (side == 0 ? patch.zone.box.lower : patch.zone.box.upper)[axis]) <
           1e-7 * patch.grid_spacing;
  }

  /// The same for a line of its triangulation.
  template <typename Line>
  bool lies_on_side(const Patch<2> &patch, const Line &line, const unsigned int axis, const unsigned int side)
  {
    const double place = (side == 0 ? patch.zone.box.lower : patch.zone.box.upper)[axis];
    const auto   off   = [&](const unsigned int v) { return std::abs(line->vertex(v)[axis] - place); };
    return line->at_boundary() && std::max(off(0), off(1)) < 1e-6 * patch.grid_spacing &&
           std::abs(off(0) - off(1)) < 0.1 * line->vertex(0).distance(line->vertex(1));
  }

  template <typename Line>
  bool lies_on_any_side(const Patch<2> &patch, const Line &line)
  {
    for (unsigned int side = 0; side < 4; ++side)
      if (lies_on_side(patch, line, side / 2, side % 2))
        return true;
    return false;
  }
}
