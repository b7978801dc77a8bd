#include "material/frozen_atoms.h"

namespace hime::internal
{
  FrozenAtoms::FrozenAtoms(const MultilevelMaterial &material)
    : MultilevelMaterial(material)
  {
  }

  std::unique_ptr<Response> FrozenAtoms::response(const TimeStep &step) const
  {
    Atoms frozen = atoms;
    for (Atoms::Matrix *matrix : {&frozen.alpha, &frozen.beta})
      for (std::vector<double> &row : *matrix)
        std::fill(row.begin(), row.end(), 0);
    return MultilevelMaterial(permittivity, permeability, poles, frozen, damping_law).response(step);
  }
}
