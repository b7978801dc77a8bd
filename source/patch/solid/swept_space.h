#pragma once

#include "patch/solid/solid_space.h"

namespace hime::internal
{
  /// The elements of a patch that is swept along x. Its materials change from layer to layer, so it has one matrix.
  class SweptSpace final : public SolidSpace
  {
  public:
    explicit SweptSpace(const PatchPart<3> &part)
      : SolidSpace(part)
    {
    }

    void solve(const VectorParts &parts) override;

  private:
    void set_up_solver(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases) override;
  };
}
