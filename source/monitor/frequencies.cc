#include "base/limits.h"
#include "base/text.h"
#include "monitor/frequencies.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// A number, or "first to last by step".
    void append_item(const Entry &item, std::vector<double> &values)
    {
      const std::string text = boost::to_lower_copy(tidy(item.value));
      const std::size_t to = text.find(" to "), by = text.find(" by ");
      if (to == std::string::npos)
        return values.push_back(item.positive_number());

      AssertThrow(by != std::string::npos && by > to + 4,
                  item.error("expected a range such as \"400 to 800 by 10\", not ", shown(item.value), "."));
      const auto number = [&](const std::size_t begin, const std::size_t end) {
        return Entry{item.key, text.substr(begin, end - begin), item.origin}.positive_number();
      };
      const double first = number(0, to), last = number(to + 4, by),
                   step = std::copysign(number(by + 4, text.size()), last - first);
      for (int i = 0; i <= (last - first) / step + 1e-9 && values.size() <= Limits::frequencies; ++i)
        values.push_back(first + i * step);
    }
  }

  void Frequencies::declare_parameters(Section &section)
  {
    section.declare("Frequencies", "",
                    "A list, whose items may be ranges such as \"0.5 to 1.5 by 0.1\" [cycles/time].");
    section.declare("Wavelengths", "", "In place of the frequencies: such a list of wavelengths in vacuum [length].");
  }

  Frequencies::Frequencies(const Section &section)
  {
    const bool are_wavelengths = section["Frequencies"].value.empty();
    entry                      = section[are_wavelengths ? "Wavelengths" : "Frequencies"];
    title                      = are_wavelengths ? "wavelength" : "frequency";
    AssertThrow(are_wavelengths != section["Wavelengths"].value.empty() && !entry.parts(",").empty(),
                section.error("needs either Frequencies or Wavelengths."));

    // A plain list is checked for decimal commas.
    if (!boost::icontains(entry.value, " to "))
      entry.numbers();
    for (const Entry &item : entry.parts(","))
      append_item(item, values);
    AssertThrow(values.size() <= Limits::frequencies,
                entry.error("has more than the limit of ", Limits::frequencies, " values."));
    for (const double value : values)
      omegas.push_back(2 * dealii::numbers::PI * (are_wavelengths ? section.units().speed_of_light() / value : value));
  }

  std::string Frequencies::listed(const std::function<bool(std::size_t)> &is_meant) const
  {
    constexpr std::size_t most = 4;
    std::string           text;
    std::size_t           count = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (is_meant(i) && count++ < most)
        text += concatenate(text.empty() ? "the " + title + " " : ", ", values[i]);
    return count > most ? concatenate(text, " and ", count - most, " more") : text;
  }
}
