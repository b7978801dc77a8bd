// Numbers that bring their own unit, such as "900nm", and lists of them.

#pragma once

#include <hime/base/section.h>

#include <array>
#include <functional>
#include <optional>

namespace hime::internal
{
  /// A number whose unit has that `size` in SI, in the units of a file. It is without the round-off of the conversion,
  /// so that "100 nm" is the same as 0.1 in a file in um.
  double converted(double number, double size, const Units &units, Units::Quantity quantity);

  struct NumberAndUnit
  {
    /// The unit is empty if the number is bare.
    std::string number, unit;
  };

  /// Takes a unit of that quantity off the end of `text`.
  NumberAndUnit split_off_unit(const std::string &text, Units::Quantity quantity);

  /// The number of an entry in the units of its file, where a bare one counts in the usual unit of the quantity.
  double read_quantity(const Entry &entry, const Units &units, Units::Quantity quantity);

  /// The formula of an entry, with each length, time, field and frequency in it converted: "exp(-(t/2ps)^2)". A letter
  /// among the `variables` is no unit.
  std::string formula_without_units(const Entry &entry, const std::string &variables);

  /// The numbers of a list. In "400, 800 nm" the first may be in nm, or in the unit of the file. Where that matters,
  /// it takes the one reading that `is_plausible`, and throws if there is not just one.
  std::vector<double> numbers_of_band(const Entry &list, const std::vector<Entry> &items,
                                      const std::function<bool(const std::vector<double> &)> &is_plausible);

  /// Throws if a word of a list, such as "0,5" or "1,000,000", could be one number.
  void reject_decimal_commas(const Entry &list);

  /// Whether those that are not zero lie within a factor of 30, as the wavelengths of one run do.
  bool are_of_like_size(const std::vector<double> &numbers);

  /// The items of "1, 2", "(1, 2)", "[1, 2] nm" or, if there are as many as `expected`, "1 2".
  std::vector<Entry> items_of_list(const Entry &list, std::size_t expected);
}
