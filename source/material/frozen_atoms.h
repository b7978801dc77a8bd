#pragma once

#include <hime/material/multilevel.h>

namespace hime::internal
{
  /// The same material, whose atoms keep their initial populations. Its response is then linear, and is that to a weak
  /// signal.
  class FrozenAtoms : public MultilevelMaterial
  {
  public:
    explicit FrozenAtoms(const MultilevelMaterial &material);

    std::optional<AtomicEnergy> atomic_energy() const override { return std::nullopt; }
    std::unique_ptr<Response>   response(const TimeStep &step) const override;
  };
}
