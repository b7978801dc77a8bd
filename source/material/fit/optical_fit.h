#pragma once

#include "base/rules.h"
#include "material/fit/passive_poles.h"
#include "material/optical_constants.h"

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
  struct OpticalFit
  {
    static void declare_parameters(Section &section);

    /// With as few poles as reach the tolerance, or else with the best that it finds.
    explicit OpticalFit(const Section &section);

    std::complex<double> index(double wavelength) const;

    OpticalConstants      data;
    std::array<double, 2> range;
    double                speed_of_light;

    /// The rows of the table within the range, or else points that cover it.
    std::vector<double> wavelengths;

    LinearMedium medium;

    /// At those: the rms of |Δ(n + ik)| / |n + ik|, and the largest errors in n and in k.
    struct Errors
    {
      double rms = 0, n = 0, k = 0;
    };
    Errors errors;

    bool reaches_tolerance = false;

    /// Whether k stays below `transparent_k` in the data.
    bool                    is_transparent = false;
    static constexpr double transparent_k  = 1e-3;

  private:
    /// With frequencies over the highest one in the range.
    std::vector<IndexSample> samples(const Entry &file) const;

    /// Takes poles that were fitted to those.
    void adopt(LinearMedium scaled);

    void measure_errors();
  };

  /// What a material was fitted to, if anything.
  inline const OpticalFit *fit_of(const Material &material)
  {
    const auto *multilevel = dynamic_cast<const MultilevelMaterial *>(&material);
    return multilevel != nullptr ? multilevel->fit.get() : nullptr;
  }
}
