#pragma once

#include "material/optical_constants.h"
#include "material/passive_poles.h"

namespace hime::internal
{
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
  };
}
