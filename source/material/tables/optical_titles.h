// The names that people give to the columns of optical constants.

#pragma once

#include "input/tables/column_title.h"

namespace hime::internal
{
  enum class OpticalMeaning
  {
    unknown,

    /// The wavelength, or an energy, a frequency or a wavenumber in its place.
    axis,
    n,
    k,
    eps1,
    eps2,
    absorption_coefficient
  };

  /// Lists for ColumnTitle::has().
  namespace OpticalWords
  {
    constexpr const char *wavelength   = "wavelength* wavelen wave wl wvl wav lambda lamda lam wellenl*";
    constexpr const char *other_axes   = "energ* freq* wavenum* wn omega nu hv hw";
    constexpr const char *permittivity = "eps* permittivit* dielectric";
    constexpr const char *uncertainty =
      "err error* sd std* stdev sigma unc uncert* delta dn dk dev deviation tolerance";
  }

  /// What each of the titles in one line stands for.
  std::vector<OpticalMeaning> meanings_of(const std::vector<ColumnTitle> &titles);
}
