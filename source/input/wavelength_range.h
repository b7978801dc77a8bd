#pragma once

#include <hime/base/section.h>

#include <algorithm>
#include <array>

namespace hime::internal
{
  /// The shortest and the longest wavelength, from "400, 800" or "400 to 800". If it `may_be_single`, one wavelength
  /// stands for both.
  std::array<double, 2> read_wavelength_range(const Entry &entry, bool may_be_single = false);

  /// The same for frequencies.
  std::array<double, 2> read_frequency_range(const Entry &entry);
}
