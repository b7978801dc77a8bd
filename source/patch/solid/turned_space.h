#pragma once

#include "patch/solid/solid_space.h"

namespace hime::internal
{
  /// The elements of a patch that is turned about an axis. Its matrix holds only ε and μ, which do not depend on the
  /// angle. So it splits into one matrix of the section for each mode around the axis, however nonlinear the materials.
  class TurnedSpace final : public SolidSpace
  {
  public:
    explicit TurnedSpace(const PatchPart<3> &part);

    void solve(const VectorParts &parts) override;

  private:
    void set_up_solver(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) override;

    /// Finds those that the mirror planes allow. They are the sines and cosines of the elements along the course.
    void find_modes();

    /// That of the vectors of a mode.
    const CellLayout in_section;

    /// For each mode, rising. They are whole numbers, but for the error of the elements.
    std::vector<double> wavenumbers;

    /// As in CourseModes.
    std::array<std::vector<double>, 2> mode_values;

    /// For each mode. A sine and a cosine share their matrix.
    std::vector<CellVector>              amplitudes;
    std::vector<CondensedSolver::System> systems;
  };
}
