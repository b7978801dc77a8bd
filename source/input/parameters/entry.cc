#include <hime/base/section.h>

#include "input/limits.h"
#include "input/quantities.h"
#include "input/text.h"

#include <algorithm>

namespace hime
{
  using internal::shown;

  namespace
  {
    /// In "100, 50 nm" the unit may be meant for both numbers, or only for the last.
    void reject_unclear_unit(const Entry &list, const std::vector<Entry> &items, const std::vector<double> &values)
    {
      if (!list.quantity || items.size() < 2)
        return;
      const auto [last, unit] = internal::split_off_unit(internal::tidy(items.back().value), *list.quantity);
      if (unit.empty())
        return;

      std::vector<double> typed;
      bool                matters = false;
      for (std::size_t i = 0; i < items.size(); ++i)
      {
        Entry      item   = items[i];
        const auto number = internal::to_number(i + 1 < items.size() ? item.value : last);
        if (!number)
          return;
        typed.push_back(*number);
        item.value = internal::concatenate(internal::all_digits(*number), ' ', unit);
        matters |= item.number() != values[i];
      }
      AssertThrow(
        !matters || (internal::are_of_like_size(values) && !internal::are_of_like_size(typed)),
        list.error("it is not clear which numbers in ", shown(list.value), " are in ", unit, "; give each its unit."));
    }

    std::vector<double> numbers_in(const Entry &list, const std::vector<Entry> &items)
    {
      std::vector<double> result;
      result.reserve(items.size());
      for (const Entry &item : items)
        result.push_back(item.number());
      reject_unclear_unit(list, items, result);
      return result;
    }
  }

  double Entry::number() const
  {
    if (const auto plain = internal::to_number(value))
      return *plain;

    AssertThrow(!value.empty(), error("a number is missing."));
    return quantity ? internal::read_quantity(*this, units, *quantity) : Expression(value, "", origin)({}, 0);
  }

  double Entry::positive_number() const
  {
    const double result = number();
    AssertThrow(result > 0, error("must be positive, but is ", result, "."));
    return result;
  }

  std::vector<double> Entry::numbers(const std::size_t expected) const
  {
    const std::vector<Entry> items = internal::items_of_list(*this, expected);
    if (items.size() != expected)
      internal::reject_decimal_commas(*this);
    return numbers_in(*this, items);
  }

  std::vector<std::vector<double>> Entry::rows() const
  {
    std::vector<std::vector<double>> result;
    for (const Entry &part : parts(";"))
      result.push_back(numbers_in(part, internal::items_of_list(part, 0)));
    return result;
  }

  template <int dim>
  Point<dim> Entry::point() const
  {
    const auto values = numbers(dim);
    AssertThrow(values.size() == dim,
                error("needs ", dim, " numbers split by commas, but ", shown(value), " has ", values.size(), "."));
    Point<dim> result;
    std::copy(values.begin(), values.end(), &result[0]);
    return result;
  }

  unsigned int Entry::choice(const std::vector<std::string> &choices) const
  {
    for (unsigned int i = 0; i < choices.size(); ++i)
      if (internal::same_name(value, choices[i]))
        return i;
    throw error(shown(value), " is unknown. ", internal::suggest(value, choices));
  }

  std::vector<Expression> Entry::expressions(const std::string &variables) const
  {
    std::vector<Expression> result;
    for (const Entry &part : parts(",;"))
      result.emplace_back(internal::formula_without_units(part, variables), variables, origin);
    return result;
  }

  std::vector<Entry> Entry::parts(const std::string &separators) const
  {
    std::vector<std::string> pieces = internal::split(value, separators, internal::Limits::items + 2);
    if (pieces.size() > 1 && pieces.back().empty())
      pieces.pop_back();
    AssertThrow(pieces.size() <= internal::Limits::items,
                error("has more than the limit of ", internal::Limits::items, " items."));

    std::vector<Entry> result;
    result.reserve(pieces.size());
    for (const std::string &piece : pieces)
      result.push_back({key, internal::unquoted(piece), origin, given, quantity, units});
    return result;
  }

  template Point<2> Entry::point<2>() const;
  template Point<3> Entry::point<3>() const;
}
