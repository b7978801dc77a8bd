#pragma once

#include "mesh/patches/cell_sizes.h"

namespace hime::internal
{
  /// A conforming mesh of curved quadrilaterals, while it is being made. Each vertex of the drawing keeps its number.
  struct Quads
  {
    using Map = std::function<Point<2>(const Point<2> &)>;

    struct Quad
    {
      /// In deal.II's order, and with a positive orientation.
      std::array<unsigned int, 4> vertices;

      /// From the unit square.
      Map map;

      MaterialId material = 0;
    };

    unsigned int add_vertex(const Point<2> &point)
    {
      vertices.push_back(point);
      return vertices.size() - 1;
    }

    /// Adds one with straight edges.
    void add(const std::array<unsigned int, 4> &corners);

    std::vector<Point<2>> vertices;
    std::vector<Quad>     cells;
  };

  /// The bilinear map onto four points in deal.II's order.
  inline Point<2> between(const std::array<Point<2>, 4> &corners, const Point<2> &unit)
  {
    const Point<2> below = corners[0] + unit[0] * (corners[1] - corners[0]),
                   above = corners[2] + unit[0] * (corners[3] - corners[2]);
    return below + unit[1] * (above - below);
  }

  /// Fills the inner box with rectangles, if all lines run along the axes and that wastes few cells.
  std::optional<Quads> rectangles(const PatchPlan &plan, const Drawing &drawing, const CellSizes &sizes);

  /// Fills it with cells of any shape, for which the lines are split. Throws if that fails.
  Quads triangulate(const PatchPlan &plan, Drawing &drawing, const CellSizes &sizes);

  /// Adds a row of cells on each side that overlaps, where the coupling needs large and regular ones. They are
  /// rectangles, but lean with any surface that crosses them.
  void add_frame(const PatchPlan &plan, Quads &quads);

  /// Adds thin layers of cells under the surface of each metal whose skin the cells would not resolve.
  void grade_to_skins(const PatchPlan &plan, Quads &quads);

  /// Adds thin layers of cells on both sides of each line that parts two materials.
  void grade_to_lines(int n_layers, Quads &quads);

  /// Turns the cells at each corner into rings that shrink towards it.
  void grade_to_corners(const PatchPlan &plan, const Drawing &drawing, Quads &quads);
}
