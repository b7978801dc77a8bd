// The work on the cells of a patch, a batch at a time. Within a batch the cell runs fastest, so each lane of a SIMD
// number is one cell.

#pragma once

#include <hime/base/components.h>

#include "base/simd/instruction_set.h"
#include "mesh/patches/cell_basis.h"

namespace hime::internal
{
  /// The values of one component, or the unknowns of one block, in a cell and in a batch.
  constexpr int values_of_cell = patch_width * patch_width, values_of_batch = values_of_cell * max_simd_width;

  /// Some batches that follow each other. The arrays that come with them start with the first.
  struct Batches
  {
    int first, count;
  };

  /// A product of two small matrices, one for each direction of the unit cell.
  struct TensorProduct
  {
    using Matrix = std::array<NodalBasis::Values, patch_width>;

    double operator()(const int row, const int column) const
    {
      return first[row % size][column % size] * second[row / size][column / size];
    }

    Matrix first, second;

    /// The rows of each that are in use.
    int size = patch_width;
  };

  /// The curl from the unknowns to the Gauss points. On the unit cell it has two terms. Term k belongs to component k
  /// of E if that lies in the plane, and otherwise to block k of the unknowns.
  struct CellCurl
  {
    bool                         is_in_plane;
    std::array<TensorProduct, 2> terms, transposed;

    /// Of the Gauss points of the unit cell.
    std::array<double, values_of_cell> weights;

    /// For each batch: the four entries of the tangents, and the inverse of their determinant.
    const double *tangents, *inverse_areas;
  };

  /// The unknowns within the cells, eliminated. Each list holds places in a batch.
  struct Condensation
  {
    /// Those of a hexahedron of the highest degree.
    static constexpr int most_inner = 3 * patch_degree * (patch_degree - 1) * (patch_degree - 1);

    /// The kernels take this many rows at a time. It divides both counts.
    static constexpr int rows = 4;

    /// The entries that each cell has. With the matrix of its inner unknowns as L Lᵀ, they are the rows of L⁻¹, each
    /// group up to its last diagonal entry, and then the columns of L⁻¹ times the coupling to the outer unknowns.
    /// Within a group, the row runs fastest.
    int n_entries() const { return n_inner * (n_inner + rows) / 2 + n_inner * n_outer; }

    int        n_inner, n_outer, length;
    const int *inner, *outer;

    /// For each batch. One of the two is null.
    const double *entries;
    const float  *rounded_entries;
  };

  /// The time step, the factor by which the memory fades, and the shares of u2 that the loss and u take from u1.
  struct SolveShares
  {
    double dt, fading, of_loss, of_u;
  };

  template <InstructionSet set>
  struct CellKernels
  {
    /// The integrals of E times the curl of each basis function.
    static void integrate_curl(const CellCurl &curl, Batches batches, const Components &E, double *integrals);

    /// The curl of u, times a factor, added to `sums`.
    static void add_curl(const CellCurl &curl, Batches batches, double factor, const double *u, const Components &sums);

    /// Adds the difference of two products on one block, times a factor for each cell. The blocks are `stride` apart.
    static void add_difference(const std::array<TensorProduct, 2> &products, int n_batches, int stride,
                               const double *factors, const double *u, double *sums);

    /// Eliminates the inner unknowns from the outer rows.
    static void condense(const Condensation &cells, int n_batches, double *values);

    /// Finds the inner unknowns, once the outer are known.
    static void expand(const Condensation &cells, int n_batches, double *values);

    /// Turns u1 into u, finds its rate, lets the memory fade, carries the integral of u on, and writes what the loss
    /// acts on. u2 is `u_tt`.
    static void finish_solves(std::ptrdiff_t count, SolveShares shares, double *u, double *u_t, const double *u_tt,
                              const double *u_before, double *memory, double *integral, double *lost);

    /// Writes a x + b y. The count is a whole number of batches.
    static void combine(std::ptrdiff_t count, double a, const double *x, double b, const double *y, double *result);
  };
}
