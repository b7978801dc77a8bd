#pragma once

#include "mesh/patches/patch.h"
#include "patch/cell_kernels.h"

#include <deal.II/base/aligned_vector.h>

namespace hime::internal
{
  /// The finite elements for u = curl E / μ on a patch, for one polarization. If E lies in the plane, u is a continuous
  /// scalar. Otherwise it is a vector of Nédélec's first kind, with one block of unknowns for each unit direction.
  ///
  /// A vector holds the unknowns of each cell by themselves, batch after batch. So a solution has its shared unknowns
  /// several times, and those of a right side are still to be added up.
  class CurlSpace
  {
  public:
    using Vector = dealii::AlignedVector<double>;

    CurlSpace(const Patch<2> &patch, bool is_in_plane);
    CurlSpace(const CurlSpace &)            = delete;
    CurlSpace &operator=(const CurlSpace &) = delete;

    /// The place in a vector of an unknown of a cell, which is numbered block after block.
    std::ptrdiff_t place(const unsigned int cell, const int unknown) const
    {
      return (slots[cell] / max_simd_width * n_blocks * values_of_cell + unknown) * max_simd_width +
             slots[cell] % max_simd_width;
    }

    std::size_t size() const { return std::size_t(n_batches) * n_blocks * values_of_batch; }

    /// The unknowns that have a trace on a face of the unit cell, along it.
    std::vector<int> unknowns_on(unsigned int face) const;

    /// Whether a place of a block holds an unknown. A vector has fewer than the places.
    bool is_used(int unknown) const;

    /// The value and the curl of a basis function at a Gauss point, where the cell has these tangents and this inverse
    /// of them. A scalar is the first component.
    Tensor<1, 2> value(int unknown, int q, const Tensor<2, 2> &inverse) const;
    Tensor<1, 2> curl_times_area(int unknown, int q, const Tensor<2, 2> &tangents) const;

    /// The function with these unknowns on a cell, as a vector of space.
    std::array<Vector3, values_of_cell> at_gauss_points(unsigned int                                  cell,
                                                        const std::array<double, 2 * values_of_cell> &unknowns) const;

    /// A Gauss point of a side of the patch that overlaps the grids.
    struct BoundaryPoint
    {
      unsigned int cell;
      Point<2>     position;

      /// It runs counterclockwise, and has the length 1.
      Tensor<1, 2> tangent;
      double       weight;

      /// The unknowns of its cell with their factors in u, or in its tangential part.
      std::vector<std::pair<int, double>> trace;
    };

    const Patch<2> &patch;
    const int       n_blocks, n_components;
    int             n_batches = 0;

    /// For each cell, its batch times the lanes, plus its lane.
    std::vector<std::ptrdiff_t> slots;

    std::vector<BoundaryPoint> boundary;
    CellCurl                   curl = {};

    /// For each block: the mass matrix of the unit cell, and that of the part of u without the highest degree.
    std::array<std::array<TensorProduct, 2>, 2> masses = {};

  private:
    const NodalBasis &basis(int block, int direction) const;

    void tabulate();
    void map_cells();
    void find_boundary();

    std::array<TensorProduct, 2> values = {};
    Vector                       tangents, inverse_areas;
  };
}
