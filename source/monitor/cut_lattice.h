#pragma once

#include "mesh/mesh.h"

namespace hime::internal
{
  /// A box of `n_subdivisions` cells along each axis, or a simplex, within one region.
  template <int dim>
  struct LatticePiece
  {
    /// Of a box in deal.II's order, or the `dim + 1` of a simplex.
    std::vector<Point<dim>> vertices;

    unsigned int n_subdivisions, region;

    bool is_simplex() const { return vertices.size() == dim + 1; }

    /// The vertices of all its cells, with x running fastest.
    std::vector<Point<dim>> points() const;
  };

  /// Covers the domain exactly once, unlike the overlapping grids: a Cartesian lattice, whose cells are cut into
  /// simplices where an interface crosses them. Jumps of the field thus stay sharp in a picture.
  template <int dim>
  std::vector<LatticePiece<dim>> cut_lattice(const Mesh<dim> &mesh);
}
