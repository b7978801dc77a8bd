#pragma once

#include "material/linear_medium.h"
#include "material/tables/optical_constants.h"

namespace hime::internal
{
  /// How far poles are from measured values.
  struct FitErrors
  {
    /// The rms of |Δ(n + ik)| / |n + ik|, and the largest errors in n and in k.
    double rms = 0, n = 0, k = 0;

    /// The largest of FitTarget::loss_error() and of FitTarget::phase_error().
    double loss = 0, phase = 0;
  };

  /// Measured values within a range of wavelengths, and what an error in them does to the bodies of a scene.
  struct FitTarget
  {
    /// Throws if the data do not cover the range, or are not those of a passive material.
    FitTarget(const Section &section, double depth);

    double omega(const double wavelength) const { return 2 * dealii::numbers::PI * speed_of_light / wavelength; }

    /// The wavelengths at which poles are fitted, with their weights.
    std::vector<std::pair<double, double>> weighted_wavelengths() const;

    double largest_k() const;

    /// The loss is Im ε. This is the measured one, or else the least that would show in bodies of this depth.
    double scale_of_loss(double wavelength) const;

    /// The phase that light gains for each unit of n, as far as it gets.
    double optical_depth(double wavelength) const;

    /// Relative to that scale, and in radians.
    double loss_error(const LinearMedium &medium, double wavelength) const;
    double phase_error(const LinearMedium &medium, double wavelength) const;

    FitErrors errors_of(const LinearMedium &medium) const;

    /// From poles whose frequencies are in units of the highest one in the range.
    LinearMedium unscaled(LinearMedium scaled) const;

    std::string           file_name;
    OpticalConstants      data;
    std::array<double, 2> range;
    double                speed_of_light;

    /// The longest way of light through the material, on one pass of the scene.
    double depth;

    /// The rows of the table within the range, or else points that cover it.
    std::vector<double> wavelengths;
  };
}
