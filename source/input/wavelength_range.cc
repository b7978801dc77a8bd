#include "input/quantities.h"
#include "input/text.h"
#include "input/wavelength_range.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// With a comma in place of the word or the dash between the two ends.
    std::string as_list(const Entry &entry)
    {
      std::string text = tidy(entry.value);
      if (boost::istarts_with(text, "from "))
        text.erase(0, text.find(' '));
      for (const char *word : {" to ", "...", "..", "\u2026", ";", ":"})
        if (boost::icontains(text, word))
          return boost::ireplace_first_copy(text, word, ", ");

      // As a difference, "400-800" would be negative.
      boost::replace_all(text, "\u2013", "-");
      const auto number = [&](const std::string &end)
      { return to_number(split_off_unit(tidy(end), entry.quantity.value_or(Units::Quantity::length)).number); };
      for (std::size_t dash = text.find('-'); dash < text.size() && dash < 80; dash = text.find('-', dash + 1))
        if (const auto first = number(text.substr(0, dash)), last = number(text.substr(dash + 1));
            first && last && (*first < *last || !to_number(tidy(text.substr(0, dash)))))
          return text.replace(dash, 1, ", ");
      return text;
    }

    std::array<double, 2> read_ends(const Entry &entry, const bool may_be_single, const char *const wanted)
    {
      Entry list = entry;
      list.value = as_list(entry);

      const std::vector<Entry> items = items_of_list(list, 2);
      std::vector<double> ends = items.size() == 2 ? numbers_of_band(entry, items, are_of_like_size) : list.numbers(2);
      if (may_be_single && ends.size() == 1)
        ends.push_back(ends[0]);
      AssertThrow(ends.size() == 2 && ends[0] > 0 && ends[1] > 0 && (may_be_single || ends[0] != ends[1]),
                  entry.error("needs two different positive ", wanted, "."));
      return {{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])}};
    }
  }

  std::array<double, 2> read_wavelength_range(const Entry &entry, const bool may_be_single)
  {
    return read_ends(entry, may_be_single, R"(wavelengths, as in "850, 950" or "850 to 950")");
  }

  std::array<double, 2> read_frequency_range(const Entry &entry)
  {
    return read_ends(entry, false, R"(frequencies, as in "0.8, 1.2" or "0.8 to 1.2")");
  }
}
