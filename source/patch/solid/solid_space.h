#pragma once

#include "patch/curl_space.h"
#include "patch/solid/solid_kernels.h"
#include "patch/solvers/condensed_solver.h"

namespace hime::internal
{
  /// The elements of a patch in 3D, which are vectors of Nédélec's first kind on hexahedra.
  ///
  /// A solution is stored by its values at the Gauss points, and a right side by its factors for those. So only the
  /// solve knows the basis, and it differs between turned and swept patches.
  class SolidSpace : public CurlSpace
  {
  public:
    /// The patch must outlive it. If there is a `twin`, whose patch is alike, it takes the factors of that.
    static std::unique_ptr<SolidSpace> create(const PatchPart<3> &part, const SolidSpace *twin);

    void factor(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) final;
    void integrate_curl(Batches batches, const Components &E, double *integrals) const final;
    void add_curl(Batches batches, double factor, const double *u, const Components &sums) const final;
    void subtract_loss(Batches batches, const double *u, double *sums) const final;
    void evaluate(const CellVector &u, unsigned int cell, const Components &values) const final;

  protected:
    explicit SolidSpace(const PatchPart<3> &part);

    virtual void set_up_solver(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) = 0;

    /// These take a right side from the Gauss points to the basis, and a solution back, along 2 or 3 directions.
    void to_basis(int n_directions, int n_batches, CellVector &values) const;
    void to_gauss_points(int n_directions, int n_batches, CellVector &values) const;

    const Patch<3>                           &patch;
    const std::vector<const Patch<3>::Cell *> cells;
    const Processes *const                    group;
    std::shared_ptr<CondensedSolver>          solver;

  private:
    /// The same as the cell's own, but exactly round, so that the modes of a turned patch do not mix.
    Tensor<2, 3> tangents(const Patch<3>::Cell &cell, const Point<3> &unit) const;

    void map_cells();
    void add_face(unsigned int cell, unsigned int face);

    /// The Gauss points of a cell along one direction, and along two.
    const int width, points_of_section;

    SolidCurl  curl = {};
    CellVector geometry, directions;

    /// The values of the basis, their transposes, and the mass matrices without the highest degree.
    BlockProducts bases = {}, transposed_bases = {}, lower_masses = {};

    /// For each cell and block, the factor of its loss, negated.
    CellVector losses;
  };
}
