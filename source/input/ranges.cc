#include "input/ranges.h"
#include "input/text.h"

#include <cmath>
#include <iomanip>

namespace hime::internal
{
  namespace
  {
    auto bad_range(const Entry &item)
    {
      return item.error("expected a range such as \"400 to 800 by 10\", not ", shown(item.value), ".");
    }

    /// The number is NaN if the text does not start with one, or goes on with a formula.
    std::pair<double, std::string> number_and_unit(const std::string &text)
    {
      const std::size_t end = std::min(text.find(' '), text.size());
      for (std::size_t length = end; length > 0; --length)
        if (const auto number = to_number(text.substr(0, length)))
        {
          // Only after a space does a slash start a unit.
          const std::string unit = tidy(text.substr(length));
          if (unit.find_first_of(length == end ? "+-*^(.0123456789" : "+-*^(./") == 0)
            break;
          return {*number, unit};
        }
      return {NAN, ""};
    }
  }

  std::vector<Entry> parts_of_range(const Entry &item)
  {
    const std::string text = tidy(item.value), words = folded(text);
    const std::size_t to = words.find(" to "), by = words.find(" by ");
    if (to == std::string::npos)
      return {};

    AssertThrow(by != std::string::npos && by > to + 4, bad_range(item));
    std::vector<Entry> parts(3, item);
    parts[0].value = text.substr(0, to);
    parts[1].value = text.substr(to + 4, by - to - 4);
    parts[2].value = text.substr(by + 4);
    return parts;
  }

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
      const std::vector<Entry> parts = parts_of_range(item);
      if (parts.empty())
      {
        add(item, item.value);
        continue;
      }

      const auto [first, unit_of_first] = number_and_unit(parts[0].value);
      const auto [last, unit_of_last]   = number_and_unit(parts[1].value);
      const auto [size, unit]           = number_and_unit(parts[2].value);
      const double step                 = std::copysign(size, last - first);
      AssertThrow(std::isfinite((last - first) / step), bad_range(item));
      AssertThrow(unit_of_first == unit_of_last && (unit_of_first.empty() || unit_of_first == unit),
                  item.error("a range takes one unit, after its step or after all three numbers."));
      for (int i = 0; i <= (last - first) / step + 1e-9; ++i)
      {
        const double value = first + i * step;
        add(item, concatenate(std::setprecision(12), std::abs(value) < 1e-9 * std::abs(step) ? 0 : value,
                              unit.empty() ? "" : " ", unit));
      }
    }
    return result;
  }
}
