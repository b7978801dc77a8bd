#pragma once

#include <hime/base/section.h>

#include <algorithm>
#include <array>

namespace hime::internal
{
  /// The shortest and the longest wavelength.
  inline std::array<double, 2> read_wavelength_range(const Entry &entry)
  {
    const std::vector<double> ends = entry.numbers(2);
    AssertThrow(ends.size() == 2 && ends[0] > 0 && ends[1] > 0 && ends[0] != ends[1],
                entry.error("needs two different positive wavelengths, split by a comma."));
    return {{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])}};
  }
}
