#pragma once

#include <hime/material/multilevel.h>

#include <complex>

namespace hime::internal
{
  /// A permittivity that depends on the frequency through poles.
  struct LinearMedium
  {
    /// For fields that go as exp(-iωt).
    std::complex<double> operator()(const double omega) const
    {
      std::complex<double> sum = permittivity;
      for (const auto &[a0, a1, b0, b1] : poles)
        sum += std::complex<double>(a0, -omega * a1) / std::complex<double>(b0 - omega * omega, -omega * b1);
      return sum;
    }

    double            permittivity = 1;
    std::vector<Pole> poles        = {};
  };

  /// Whether a pole rings for hundreds of periods, as those of a transparent material do.
  inline bool is_undamped(const Pole &pole)
  {
    return pole.b0 > 0 && pole.b1 >= 0 && pole.b1 < 0.005 * std::sqrt(pole.b0);
  }

  /// The one place that asks whether a material is of hime's own kind. Of any other, only its interface is known.
  inline const MultilevelMaterial *as_multilevel(const Material &material)
  {
    return dynamic_cast<const MultilevelMaterial *>(&material);
  }

  /// A material without its atoms, and without the polarizations of a plugin.
  inline LinearMedium linear_part(const Material &material)
  {
    const MultilevelMaterial *const multilevel = as_multilevel(material);
    return {material.permittivity, multilevel != nullptr ? multilevel->poles : std::vector<Pole>()};
  }
}
