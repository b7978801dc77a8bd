#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// The items of a list, with the numbers of each range such as "-1 to 1 by 0.5" in its place. A unit after the step
  /// goes to all of them. Throws if there would be more than `most`.
  std::vector<Entry> with_ranges_spelt_out(const std::vector<Entry> &items, std::size_t most);
}
