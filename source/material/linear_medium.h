#pragma once

#include <hime/material/multilevel.h>

#include <complex>

namespace hime::internal
{
  /// For fields that go as exp(-iωt).
  inline std::complex<double> susceptibility(const Pole &pole, const double omega)
  {
    return std::complex<double>(pole.a0, -omega * pole.a1) /
           std::complex<double>(pole.b0 - omega * omega, -omega * pole.b1);
  }

  /// A permittivity that depends on the frequency through poles.
  struct LinearMedium
  {
    std::complex<double> operator()(const double omega) const
    {
      std::complex<double> sum = permittivity;
      for (const Pole &pole : poles)
        sum += susceptibility(pole, omega);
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

  /// The coefficient of its Kerr effect.
  inline double kerr_of(const Material &material)
  {
    const MultilevelMaterial *const multilevel = as_multilevel(material);
    return multilevel != nullptr ? multilevel->kerr : 0;
  }

  /// A material without its atoms, and without the polarizations of a plugin.
  inline LinearMedium linear_part(const Material &material)
  {
    const MultilevelMaterial *const multilevel = as_multilevel(material);
    return {material.permittivity, multilevel != nullptr ? multilevel->poles : std::vector<Pole>()};
  }

  /// Whether a material is nothing but poles without gain.
  inline bool is_passive(const Material &material)
  {
    const LinearMedium medium = linear_part(material);
    if (!material.is_linear() || medium.poles.size() != material.n_polarizations())
      return false;
    for (const Pole &pole : medium.poles)
      for (const double factor : {0.5, 0.9, 1.001, 1.1, 2.})
        if (const double omega = factor * (pole.b0 > 0 ? std::sqrt(pole.b0) : std::abs(pole.b1));
            omega > 0 && medium(omega).imag() < -1e-6 * std::abs(medium(omega)))
          return false;
    return true;
  }

  /// Whether it neither takes power from a wave nor gives any.
  inline bool is_lossless(const Material &material)
  {
    const std::vector<Pole> poles = linear_part(material).poles;
    return material.is_linear() && poles.size() == material.n_polarizations() &&
           std::all_of(poles.begin(), poles.end(), [](const Pole &pole) { return pole.a1 == 0 && pole.b1 == 0; });
  }

  /// The factor by which its poles change the real part of its refractive index.
  inline double index_ratio(const Material &material, const double omega)
  {
    return std::sqrt(linear_part(material)(omega) / material.permittivity).real();
  }
}
