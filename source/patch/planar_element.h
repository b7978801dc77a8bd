#pragma once

#include "mesh/patches/patch.h"
#include "patch/cell_kernels.h"

namespace hime::internal
{
  /// Row q holds the values or the slopes of a basis at point q of a Gauss rule with `width` of them.
  TensorProduct::Matrix on_gauss_points(int width, const NodalBasis &basis, bool slopes = false, double factor = 1);
  TensorProduct::Matrix transposed(const TensorProduct::Matrix &matrix);

  /// The mass matrix of a basis, and the same without the Legendre polynomial of a degree.
  std::array<TensorProduct::Matrix, 2> mass_matrices(const NodalBasis &basis, int degree);

  /// The basis functions on a quadrilateral: of a continuous scalar, or of a vector of Nédélec's first kind, which has
  /// one block of unknowns for each unit direction. Each block has a place for each Gauss point.
  class PlanarElement
  {
  public:
    explicit PlanarElement(bool is_scalar, int degree = patch_degree);

    const NodalBasis &basis(int block, int direction) const;

    /// The unknowns that have a trace on a face of the unit cell, along it.
    std::vector<int> unknowns_on(unsigned int face) const;

    /// Whether a place holds an unknown.
    bool is_used(int unknown) const;

    /// The value and the curl of a basis function at a Gauss point, where the cell has these tangents and this inverse
    /// of them. A scalar is the first component.
    Tensor<1, 2> value(int unknown, int q, const Tensor<2, 2> &inverse) const;
    Tensor<1, 2> curl_times_area(int unknown, int q, const Tensor<2, 2> &tangents) const;

    /// The unknowns with their factors in the value at a place along a face, or in the component along the unit
    /// direction of the face, which has the length `speed` there.
    std::vector<std::pair<int, double>> trace(unsigned int face, double place, double speed) const;

    const bool is_scalar;
    const int  degree, n_blocks;

    /// The Gauss points along a direction, and the places of a block.
    const int width, n_places;

    /// For each block, the values at the Gauss points.
    std::array<TensorProduct, 2> values = {};

    /// The two terms of the curl on the unit cell, which CellCurl explains.
    std::array<TensorProduct, 2> curl_terms = {};

    /// For each block: the mass matrix of the unit cell, and that of the part without the highest degree.
    std::array<std::array<TensorProduct, 2>, 2> masses = {};
  };

  /// The point of the unit cell that lies at a place along a face.
  Point<2> on_face(unsigned int face, double place);

  /// For each cell of a 2D mesh, its faces on the sides that overlap the grids.
  std::vector<std::vector<unsigned int>> overlapping_faces(const Patch<2> &patch);
}
