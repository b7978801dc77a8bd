#pragma once

#include "material/linear_medium.h"

#include <cstdint>

namespace hime::internal
{
  /// What acts on atoms besides the light, and depends on the place or the time. A Response knows neither, so the
  /// scheme adds these after each step.
  struct AtomForces
  {
    /// It lifts each atom of a level at its rate, times the profile and the waveform.
    struct Pump
    {
      unsigned int from, to;
      double       rate;
    };

    /// The equation of each component of its P has a white noise f, with <f f> = strength × N_upper δ(x) δ(t).
    struct NoisyLine
    {
      unsigned int transition, upper;
      double       strength;

      /// Within the material.
      double wavelength;
    };

    std::vector<Pump>                       pumps;
    std::function<double(const Point<3> &)> profile;
    std::function<double(double)>           waveform;

    /// Messages name it.
    Entry pump_rates;

    std::vector<NoisyLine> lines;
    std::uint64_t          seed = 0;

    /// In 2D, the length along z that the field stands for.
    std::optional<double> depth;
  };

  /// It is null if there are none.
  inline const AtomForces *forces_on(const Material &material)
  {
    const MultilevelMaterial *const multilevel = as_multilevel(material);
    return multilevel != nullptr ? multilevel->atoms.forces.get() : nullptr;
  }

  /// Whether any of some materials emits spontaneously.
  inline bool has_noise(const std::vector<MaterialId> &used, const Materials &materials)
  {
    const auto emits = [&](const MaterialId id)
    {
      const AtomForces *const forces = id < materials.size() ? forces_on(*materials[id]) : nullptr;
      return forces != nullptr && !forces->lines.empty();
    };
    return std::any_of(used.begin(), used.end(), emits);
  }
}
