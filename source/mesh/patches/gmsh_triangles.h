#pragma once

#include "mesh/patches/cell_sizes.h"

namespace hime::internal
{
  /// Triangles that fill the box of a drawing, and have the chords of its lines among their edges. They run
  /// counterclockwise, and are twice as large as `sizes` says. Their new vertices are added to `vertices`, which starts
  /// as those of the drawing. There are none if Gmsh fails.
  std::vector<std::array<unsigned int, 3>> gmsh_triangles(const Drawing &drawing, const CellSizes &sizes,
                                                          std::vector<Point<2>> &vertices);
}
