// The work on the cells of a patch in 3D, a batch at a time. A vector holds three blocks for each cell: the components
// of u along its unit directions, at the Gauss points.

#pragma once

#include "patch/cell_kernels.h"

namespace hime::internal
{
  /// For each of the three blocks, a small matrix for each direction of the unit cell.
  using BlockProducts = std::array<std::array<TensorProduct::Matrix, 3>, 3>;

  struct SolidCurl
  {
    /// The derivative at the Gauss points, from the values there.
    TensorProduct::Matrix slopes, transposed;

    /// Of the Gauss points of the unit cell.
    std::array<double, values_of_cell * patch_width> weights;

    /// For each batch and Gauss point of the section: the four entries of its tangents, the length of the tangent along
    /// the course, and the inverse of the volume.
    static constexpr int n_entries = 6;
    const double        *geometry;

    /// For each batch and Gauss point along the course: the nine entries of Course::directions().
    const double *directions;
  };

  /// Functions along the course of a turned patch, all of whose layers have the same batches.
  struct CourseModes
  {
    int n_layers, n_batches, n_modes;

    /// For the first two blocks and for the third: mode after mode, the values at the Gauss points of all layers.
    std::array<const double *, 2> values;

    /// For each mode, a vector with three blocks for each cell of the section.
    double *const *amplitudes;
  };

  /// A cell has `n` points along each direction.
  template <InstructionSet set, int n>
  struct SolidKernels
  {
    /// These two are as in CellKernels.
    static void integrate_curl(const SolidCurl &curl, Batches batches, const Components &E, double *integrals);
    static void add_curl(const SolidCurl &curl, Batches batches, double factor, const double *u,
                         const Components &sums);

    /// Adds the weights times u, less the products times u, with a factor for each cell and block.
    static void add_loss(const SolidCurl &curl, const BlockProducts &products, int n_batches, const double *factors,
                         const double *u, double *sums);

    /// Multiplies each block by its product. With 2 directions, the blocks are those of a section.
    static void transform(const BlockProducts &products, int n_directions, int n_batches, double *values);
  };

  template <InstructionSet set>
  struct ModeKernels
  {
    /// Writes the sums of a vector times each mode, and the sum of the modes times their amplitudes.
    static void analyze(const CourseModes &modes, const double *values);
    static void synthesize(const CourseModes &modes, double *values);
  };
}
