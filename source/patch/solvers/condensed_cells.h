#pragma once

#include "patch/cell_layout.h"
#include "patch/skeleton.h"
#include "patch/solvers/sparse_factors.h"

#include <deal.II/lac/full_matrix.h>

#include <complex>

namespace hime::internal
{
  /// The cells' part of a matrix. The inner unknowns of each are eliminated with dense matrices, a batch at a time, so
  /// only a matrix of the skeleton is left.
  class CondensedCells
  {
  public:
    /// In 3D the solves wait for the memory. Rounding the dense factors keeps the matrix symmetric, and is like
    /// changing μ in its seventh digit.
    enum class Precision
    {
      full,
      rounded
    };

    /// With `phases` for a period along each axis of the 2D mesh the unknowns are complex, and their two parts lie side
    /// by side on the skeleton. The layout must outlive it.
    CondensedCells(const CellLayout &layout, Skeleton skeleton, Precision precision,
                   const std::optional<Point<2>> &phases);
    CondensedCells(const CondensedCells &)            = delete;
    CondensedCells &operator=(const CondensedCells &) = delete;

    /// The rows of `matrix` are the places of the cell's blocks. What it leaves on the skeleton goes into `entries`.
    void add_cell(unsigned int cell, const dealii::FullMatrix<double> &matrix,
                  std::vector<SparseFactors::Entry> &entries);

    /// That of the matrix of the skeleton.
    int size() const { return n_parts * skeleton.size; }

    /// Adds what a right side leaves on the skeleton, and then completes the solution from that of the skeleton.
    void condense(const VectorParts &parts, double *right_side) const;
    void expand(const double *solution, const VectorParts &parts) const;

  private:
    /// From the unknown of the skeleton to that of the cell.
    std::complex<double> factor_of(const Skeleton::Link &link) const
    {
      return link.sign * shifts[(link.is_shifted[0] ? 1 : 0) + (link.is_shifted[1] ? 2 : 0)];
    }

    const CellLayout &layout;
    const Skeleton    skeleton;
    const int         n_parts;

    /// The factors for no shift, for one along each axis, and for both.
    std::array<std::complex<double>, 4> shifts;

    /// Those of the inner and the outer unknowns in a batch, and of each link of the skeleton in a vector.
    std::vector<int>            inner_places, outer_places;
    std::vector<std::ptrdiff_t> link_places;

    Condensation                 cells = {};
    CellVector                   dense;
    dealii::AlignedVector<float> rounded_dense;
  };
}
