#pragma once

#include <hime/base/section.h>

#include <algorithm>
#include <array>

namespace hime::internal
{
  /// The shortest and the longest wavelength. If it `may_be_single`, one wavelength stands for both.
  inline std::array<double, 2> read_wavelength_range(const Entry &entry, const bool may_be_single = false)
  {
    std::vector<double> ends = entry.numbers(2);
    if (may_be_single && ends.size() == 1)
      ends.push_back(ends[0]);
    AssertThrow(ends.size() == 2 && ends[0] > 0 && ends[1] > 0 && (may_be_single || ends[0] != ends[1]),
                entry.error("needs two different positive wavelengths, split by a comma."));
    return {{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])}};
  }
}
