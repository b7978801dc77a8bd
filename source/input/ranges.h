#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// The first number, the last and the step of an item such as "0 to 90 by 10", as they were typed. An item that is no
  /// range has none.
  std::vector<Entry> parts_of_range(const Entry &item);

  /// The items of a list, with the numbers of each range in its place. A unit may follow the step, or all three parts,
  /// and goes to each number. Throws if there would be more than `most`.
  std::vector<Entry> with_ranges_spelt_out(const std::vector<Entry> &items, std::size_t most);
}
