#pragma once

#include "patch/cell_kernels.h"
#include "patch/cell_layout.h"

namespace hime::internal
{
  /// The factors in the matrix of a patch, for one material. They weigh ∫ φ φ, ∫ curl φ curl φ, ∫ Πφ Πφ and ∮ φ φ.
  struct MatrixFactors
  {
    double mass = 0, stiffness = 0, loss = 0, impedance = 0;

    /// In a tiny cell, the gradients among the vectors have almost no mass, and round-off would swamp them. More μ in
    /// so small a place changes nothing else. The arguments are the traces of the two integrals.
    double safe_mass(const double of_values, const double of_curls) const
    {
      constexpr double least_mass = 1e-6;
      return std::max(mass, least_mass * stiffness * of_curls / of_values);
    }
  };

  /// The finite elements φ for u = curl E / μ on a patch: what the step needs of them, in 2D and in 3D. It has the
  /// cells of one process, and all processes that share the patch factor and solve together.
  class CurlSpace
  {
  public:
    CurlSpace(const CurlSpace &)            = delete;
    CurlSpace &operator=(const CurlSpace &) = delete;
    virtual ~CurlSpace()                    = default;

    /// Sets the matrix up, from the factors for each material. With `phases` for a period along each axis, the unknowns
    /// are complex.
    virtual void factor(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) = 0;

    /// Replaces a right side by the solution.
    virtual void solve(const VectorParts &parts) = 0;

    /// The integrals of E times the curl of each basis function.
    virtual void integrate_curl(Batches batches, const Components &E, double *integrals) const = 0;

    /// Adds the curl of u, times a factor.
    virtual void add_curl(Batches batches, double factor, const double *u, const Components &sums) const = 0;

    /// Subtracts the part of the matrix that is the loss on the highest degree, times u.
    virtual void subtract_loss(Batches batches, const double *u, double *sums) const = 0;

    /// Writes those of the three components of u that it has, at the Gauss points of a cell in its tile.
    virtual void evaluate(const CellVector &u, unsigned int cell, const Components &values) const = 0;

    /// One tangential component of u, at a Gauss point of a side that overlaps the grids.
    struct BoundaryTerm
    {
      unsigned int cell, point;

      /// Its direction, and the cross product of that with the outward normal. Both have the length 1.
      Vector3 direction, partner;
      double  weight;

      /// The unknowns of its cell with their factors in it.
      std::vector<std::pair<int, double>> trace;
    };

    /// The number of the first term of a cell, or of a later one if it has none.
    std::size_t first_term(const unsigned int cell) const
    {
      return std::partition_point(boundary.begin(), boundary.end(),
                                  [cell](const auto &term) { return term.cell < cell; }) -
             boundary.begin();
    }

    const CellLayout layout;

    /// The components of E that it serves, and the Gauss points of a cell.
    const int n_components, points_of_cell;

    /// That of the Cartesian grids, and the material of each cell.
    const double            grid_spacing;
    std::vector<MaterialId> materials;

    /// With those of the cells that other processes hold.
    std::set<MaterialId> all_materials;

    /// The terms are in the order of the cells.
    std::vector<Point<3>>     boundary_points;
    std::vector<BoundaryTerm> boundary;

  protected:
    template <int dim>
    CurlSpace(const PatchPart<dim> &part, const int n_blocks, const int n_components)
      : layout(part.cells, n_blocks * part.patch.points_of_cell())
      , n_components(n_components)
      , points_of_cell(part.patch.points_of_cell())
      , grid_spacing(part.patch.grid_spacing)
    {
      for (const auto *const cell : part.cells)
        materials.push_back(cell->material);
      for (const auto &cell : part.patch.cells)
        all_materials.insert(cell.material);
    }
  };
}
