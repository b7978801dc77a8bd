#include "input/limits.h"
#include "input/quantities.h"
#include "input/ranges.h"
#include "input/text.h"
#include "input/wavelength_range.h"
#include "monitor/sampling/frequencies.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// A number, or "first to last by step".
    void append_item(const Entry &item, std::vector<double> &values)
    {
      const std::vector<Entry> parts = parts_of_range(item);
      if (parts.empty())
        return values.push_back(item.positive_number());
      for (const Entry &part : parts)
        part.positive_number();

      const auto is_plausible = [](const std::vector<double> &range)
      {
        const double count = std::abs(range[1] - range[0]) / range[2];
        return are_of_like_size({range[0], range[1]}) && count > 0.99 && count < 1001;
      };
      const std::vector<double> range = numbers_of_band(item, parts, is_plausible);
      const double              first = range[0], last = range[1], step = std::copysign(range[2], last - first);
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

  void Frequencies::declare_range(Section &section)
  {
    section.declare("Frequency range", "", "The two ends of the band [cycles/time].");
    section.declare("Wavelength range", "", "In its place: two wavelengths in vacuum [length].");
  }

  Frequencies::Frequencies(const Section &section, const char *const frequencies, const char *const wavelengths)
  {
    const bool are_wavelengths = section[frequencies].value.empty();
    entry                      = section[are_wavelengths ? wavelengths : frequencies];
    title                      = are_wavelengths ? "wavelength" : "frequency";
    AssertThrow(are_wavelengths != section[wavelengths].value.empty() && !entry.parts(",").empty(),
                section.error("needs either ", frequencies, " or ", wavelengths, "."));
  }

  Frequencies Frequencies::ends_of_range(const Section &section)
  {
    Frequencies ends(section, "Frequency range", "Wavelength range");
    const auto [least, most] =
      ends.title == "frequency" ? read_frequency_range(ends.entry) : read_wavelength_range(ends.entry);
    ends.values = {least, most};
    ends.find_omegas(section.units());
    return ends;
  }

  Frequencies::Frequencies(const Section &section)
    : Frequencies(section, "Frequencies", "Wavelengths")
  {
    const std::vector<Entry> items = items_of_list(entry, 0);
    if (boost::icontains(entry.value, " to "))
      for (const Entry &item : items)
        append_item(item, values);
    else
    {
      reject_decimal_commas(entry);
      for (const Entry &item : items)
        item.positive_number();
      values = numbers_of_band(entry, items, are_of_like_size);
    }
    AssertThrow(values.size() <= Limits::frequencies,
                entry.error("has more than the limit of ", Limits::frequencies, " values."));
    find_omegas(section.units());
  }

  void Frequencies::find_omegas(const Units &units)
  {
    for (const double value : values)
      omegas.push_back(2 * dealii::numbers::PI * (title == "wavelength" ? units.speed_of_light() / value : value));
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
