#include "input/ranges.h"
#include "input/text.h"

#include <cmath>
#include <iomanip>

namespace hime::internal
{
  std::vector<Entry> with_ranges_spelt_out(const std::vector<Entry> &items, const std::size_t most)
  {
    std::vector<Entry> result;
    const auto         add = [&](const Entry &item, const std::string &value)
    {
      AssertThrow(result.size() < most, item.error("has more than the limit of ", most, " values."));
      result.emplace_back(item).value = value;
    };

    for (const Entry &item : items)
    {
      const std::vector<std::string> words = split(tidy(item.value), " ");
      const auto                     word_to =
        std::find_if(words.begin(), words.end(), [](const std::string &word) { return same_name(word, "to"); });
      if (word_to == words.end())
      {
        add(item, item.value);
        continue;
      }

      const auto number = [&](const std::size_t i)
      { return i < words.size() ? to_number(words[i]).value_or(NAN) : NAN; };
      const double first = number(0), last = number(2), step = std::copysign(number(4), last - first);
      AssertThrow(word_to == words.begin() + 1 && std::isfinite((last - first) / step) && same_name(words[3], "by"),
                  item.error("expected a range such as \"0 to 90 by 10\", not ", shown(item.value), "."));
      std::string unit;
      for (std::size_t i = 5; i < words.size(); ++i)
        unit += " " + words[i];
      for (int i = 0; i <= (last - first) / step + 1e-9; ++i)
      {
        const double value = first + i * step;
        add(item, concatenate(std::setprecision(12), std::abs(value) < 1e-9 * std::abs(step) ? 0 : value, unit));
      }
    }
    return result;
  }
}
