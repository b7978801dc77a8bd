#pragma once

#include "patch/curl_space.h"
#include "patch/solvers/condensed_solver.h"

namespace hime::internal
{
  /// The elements of a patch in 2D, for one polarization. If E lies in the plane, u is a scalar, and else a vector.
  class PlanarSpace final : public CurlSpace
  {
  public:
    /// The patch must outlive it.
    PlanarSpace(const PatchPart<2> &whole, bool is_in_plane);

    void factor(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) override;
    void solve(const VectorParts &parts) override;
    void integrate_curl(Batches batches, const Components &E, double *integrals) const override;
    void add_curl(Batches batches, double factor, const double *u, const Components &sums) const override;
    void subtract_loss(Batches batches, const double *u, double *sums) const override;
    void evaluate(const CellVector &u, unsigned int cell, const Components &values) const override;

  private:
    void map_cells();
    void find_boundary();

    /// It also notes the factors of the cell's loss.
    dealii::FullMatrix<double> cell_matrix(unsigned int cell, const MatrixFactors &factors);

    const Patch<2>     &patch;
    const PlanarElement element;
    CellCurl            curl = {};
    CellVector          tangents, inverse_areas;

    /// For each block, the factor of its loss in each cell, negated.
    std::array<CellVector, 2> losses;

    std::optional<CondensedSolver> solver;
  };
}
