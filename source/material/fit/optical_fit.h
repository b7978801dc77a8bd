#pragma once

#include "base/rules.h"
#include "material/fit/fit_target.h"

namespace hime::internal
{
  /// What a fit needs to know beyond the entries of its material.
  struct FitContext
  {
    /// The longest way that light can take through the material on one pass of the scene. 0 if that is not known.
    double depth = 0;

    Rules rules = Rules();

    /// The poles with which a resumed run began.
    std::optional<LinearMedium> stored = std::nullopt;
  };

  /// Poles that stand for measured optical constants within a range of wavelengths.
  struct OpticalFit : FitTarget
  {
    static void declare_parameters(Section &section);

    /// With as few poles as reach the tolerance, or else with the best that it finds. Throws if that is far off.
    explicit OpticalFit(const Section &section);

    std::complex<double> index(const double wavelength) const { return std::sqrt(medium(omega(wavelength))); }

    /// Beyond these, the loss and the phase at a wavelength count as wrong.
    static constexpr double wrong_loss = 0.2, wrong_phase = 0.05;

    LinearMedium medium;
    FitErrors    errors;

    /// Whether the rms error does.
    bool reaches_tolerance = false;
  };

  /// What a material was fitted to, if anything.
  inline const OpticalFit *fit_of(const Material &material)
  {
    const MultilevelMaterial *const multilevel = as_multilevel(material);
    return multilevel != nullptr ? multilevel->fit.get() : nullptr;
  }
}
