#pragma once

#include "mesh/mesh.h"

#include <boost/container/static_vector.hpp>

namespace hime::internal
{
  /// A box of `n_subdivisions` cells along each axis, or a simplex, within one region.
  template <int dim>
  struct LatticePiece
  {
    /// Those along which it extends: all, or the two of a cutting plane.
    boost::container::static_vector<unsigned char, dim> axes;

    /// Of a box, in deal.II's order, or of a simplex.
    std::vector<Point<dim>> vertices;

    unsigned int n_subdivisions, region;

    bool is_simplex() const { return vertices.size() == axes.size() + 1; }

    /// The vertices of all its cells, with x running fastest.
    std::vector<Point<dim>> points() const;
  };

  /// The pieces of a lattice that one process writes.
  template <int dim>
  struct FrameLattice
  {
    /// The pieces within a cube of cells. Its number does not depend on the processes.
    struct Chunk
    {
      std::size_t                    number;
      std::vector<LatticePiece<dim>> pieces;
    };

    std::vector<Chunk> chunks;

    /// On all processes.
    std::size_t n_chunks = 0;
  };

  /// Adds pieces that cover each box, which may be flat, exactly once, unlike the overlapping grids: a Cartesian
  /// lattice, whose cells are cut into simplices where an interface crosses them. Jumps of the field thus stay sharp in
  /// a picture.
  template <int dim>
  void cut_lattice(const Mesh<dim> &mesh, const std::vector<Box<dim>> &boxes, double stride,
                   FrameLattice<dim> &lattice);
}
