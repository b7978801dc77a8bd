#include "input/letters.h"
#include "input/limits.h"
#include "input/quantities.h"
#include "input/text.h"
#include "input/unit_names.h"

#include <boost/algorithm/string.hpp>

#include <charconv>

namespace hime::internal
{
  using Quantity = Units::Quantity;

  namespace
  {
    /// In bytes. No unit has a longer name.
    constexpr std::size_t longest_unit = 32;

    /// The end of the plain number that starts at `place`, which is `place` if none does.
    std::size_t end_of_number(const std::string &text, const std::size_t place)
    {
      double      ignored = 0;
      const char *start   = text.data() + place;
      if (!is_digit(*start) && *start != '.')
        return place;
      return std::from_chars(start, text.data() + text.size(), ignored).ptr - text.data();
    }

    void require_units(const Entry &entry, const Units &units)
    {
      AssertThrow(units.are_physical(), entry.error("has a unit, which needs the subsection Units, with a Length."));
    }

    struct UnitInFormula
    {
      std::size_t end;
      double      size;
      Quantity    quantity;
    };

    /// The unit that starts at `place`. The longest name wins, so that V/m is not taken for the start of V/mm.
    std::optional<UnitInFormula> unit_at(const std::string &formula, const std::size_t place,
                                         const std::vector<Quantity> &quantities, const std::string &variables)
    {
      const std::size_t start = std::min(formula.size(), formula.find_first_not_of(' ', place));
      if (!is_letter(formula[start]))
        return std::nullopt;
      for (std::size_t end = std::min({formula.size(), start + longest_unit, formula.find('*', start)}); end > start;
           --end)
        if (const std::string name = formula.substr(start, end - start);
            !is_letter(formula[end]) && !is_digit(formula[end]) && variables.find(folded(name)) == std::string::npos &&
            name.back() != '^' && name.back() != ' ')
          for (const Quantity quantity : quantities)
            if (const auto size = size_of_unit(name, quantity))
              return UnitInFormula{end, *size, quantity};
      return std::nullopt;
    }

    /// Converts each number in a formula that has the unit of one of the `quantities`.
    std::string with_terms_converted(const std::string &formula, const Entry &entry, const Units &units,
                                     const std::vector<Quantity> &quantities, const std::string &variables)
    {
      if (formula.size() > Limits::formula)
        return formula;

      std::string result;
      for (std::size_t start = 0, end = 0; start < formula.size(); start = end)
      {
        end               = std::max(start + 1, end_of_number(formula, start));
        const auto number = to_number(formula.substr(start, end - start));
        const auto unit   = number && (start == 0 || !is_letter(formula[start - 1]))
                              ? unit_at(formula, end, quantities, variables)
                              : std::nullopt;
        if (number && unit)
        {
          require_units(entry, units);
          result += concatenate('(', all_digits(converted(*number, unit->size, units, unit->quantity)), ')');
          end = unit->end;
        }
        else
          result.append(formula, start, end - start);
      }
      return result;
    }

    bool is_sum(const std::string &formula)
    {
      // The sign of an exponent or of a factor starts no term.
      const std::vector<std::string> terms = split(plain_formula(formula), "+-");
      return terms.size() > 1 &&
             std::any_of(terms.begin(), terms.end() - 1,
                         [](const std::string &term)
                         { return !term.empty() && std::string_view("e^*/").find(term.back()) == std::string::npos; });
    }

    double evaluated(const Entry &entry, const std::string &formula)
    {
      return Entry{entry.key, formula, entry.origin}.number();
    }

    /// Throws if `text` is a number and a word, since that is meant as a unit.
    void reject_unknown_unit(const Entry &entry, const std::string &text, const Units &units, const Quantity quantity)
    {
      // What only looks like a word, as in "2d-3" or "2pi", is a matter for the formula.
      const std::string plain = plain_formula(text);
      const std::size_t end   = end_of_number(plain, plain[0] == '-' || plain[0] == '+' ? 1 : 0);
      const std::string rest  = tidy(plain.substr(end));
      if (!to_number(plain.substr(0, end)) || !is_letter(rest[0]) || rest.rfind("pi", 0) == 0 ||
          rest.find_first_of("(,+") != std::string::npos)
        return;
      const std::string word = tidy(text.substr(end));
      require_units(entry, units);
      throw entry.error(shown(word), " is no unit that fits here; try ", examples_of_units(quantity), ".");
    }

    /// Advice if a word of a list, such as "0,5" or "1,000,000", could be one number.
    std::string doubt_about_commas(const Entry &entry)
    {
      const auto is_number = [&](const std::string &word)
      { return entry.quantity ? to_number(split_off_unit(word, *entry.quantity).number) : to_number(word); };
      const std::string &list = entry.value;
      for (std::string word : split(boost::trim_copy_if(list, boost::is_any_of("()[]{}")), " \t;"))
      {
        word.erase(word.find_last_not_of(',') + 1);
        const std::size_t comma = word.find(',');
        if (comma == std::string::npos || comma == 0)
          continue;
        if (word.compare(comma, 5, ",000,") == 0)
          return " Write " + shown(word) + " without commas if it is one number, and with spaces after them if not.";

        const std::string before = word.substr(0, comma), after = word.substr(comma + 1);
        const std::string one = concatenate(before, '.', after), two = concatenate(before, ", ", after);
        if (is_number(one) && is_number(after))
          return concatenate(" ", shown(word), " could have a decimal comma: write ", shown(one),
                             " for one number, or ", shown(two), " for two.");
      }
      return "";
    }
  }

  double converted(const double number, const double size, const Units &units, const Quantity quantity)
  {
    const double factor = units.from_si(size, quantity);
    if (factor == 1)
      return number;
    std::array<char, 32> text{};
    char *end = std::to_chars(text.begin(), text.end(), number * factor, std::chars_format::scientific, 14).ptr;
    return to_number({text.data(), end}).value_or(number * factor);
  }

  NumberAndUnit split_off_unit(const std::string &text, const Quantity quantity)
  {
    for (std::size_t place = text.size() > longest_unit ? text.size() - longest_unit : 1; place < text.size(); ++place)
    {
      // In "21/s" the 1 belongs to the number.
      const char before = text[place - 1];
      if (text[place] == ' ' ||
          (before != ' ' && (is_digit(text[place]) || !(is_digit(before) || before == '.' || before == ')'))))
        continue;

      // Some programs write "150[nm]".
      std::string unit = text.substr(place);
      if ((unit[0] == '[' && unit.back() == ']') || (unit[0] == '(' && unit.back() == ')'))
        unit = unit.substr(1, unit.size() - 2);
      if (size_of_unit(unit, quantity))
        return {tidy(text.substr(0, place)), unit};
    }
    return {text, ""};
  }

  double read_quantity(const Entry &entry, const Units &units, const Quantity quantity)
  {
    const std::string text = tidy(entry.value);
    if (const auto plain = to_number(text))
      return *plain * units.usual(quantity);

    // A unit at the end counts for the whole formula, unless other terms have their own, as in "1um + 50nm".
    const auto [number, unit] = split_off_unit(text, quantity);
    if (with_terms_converted(number, entry, units, {quantity}, "") != number)
      return evaluated(entry, with_terms_converted(text, entry, units, {quantity}, ""));
    if (const auto size = size_of_unit(unit, quantity))
    {
      require_units(entry, units);
      AssertThrow(!entry.quantity || !is_sum(number) || units.from_si(*size, quantity) == 1,
                  entry.error("it is not clear which terms of ", shown(text), " are in ", unit,
                              "; give each its unit, or put the sum in parentheses."));
      return entry.quantity ? converted(evaluated(entry, number), *size, units, quantity)
                            : units.from_si(evaluated(entry, number) * *size, quantity);
    }
    reject_unknown_unit(entry, text, units, quantity);
    return evaluated(entry, text) * units.usual(quantity);
  }

  std::string formula_without_units(const Entry &entry, const std::string &variables)
  {
    // In "exp(-x^2) V/um" the unit is that of the whole.
    std::string formula = entry.value;
    if (const auto [whole, unit] = entry.quantity ? split_off_unit(tidy(formula), *entry.quantity) : NumberAndUnit();
        !unit.empty() && whole.back() == ')' && !is_sum(whole))
      formula = concatenate(whole, " * 1 ", unit);
    return with_terms_converted(formula, entry, entry.units,
                                {Quantity::length, Quantity::time, Quantity::field, Quantity::frequency}, variables);
  }

  std::vector<double> numbers_of_band(const Entry &list, const std::vector<Entry> &items,
                                      const std::function<bool(const std::vector<double> &)> &is_plausible)
  {
    std::string unit;
    for (const Entry &item : items)
      if (const std::string own = list.quantity ? split_off_unit(tidy(item.value), *list.quantity).unit : "";
          !own.empty())
        unit = own;

    std::vector<double> apart, shared;
    for (Entry item : items)
    {
      apart.push_back(item.number());
      item.value += to_number(item.value) ? " " + unit : "";
      shared.push_back(unit.empty() ? apart.back() : item.number());
    }
    AssertThrow(
      apart == shared || is_plausible(apart) != is_plausible(shared),
      list.error("it is not clear which numbers in ", shown(list.value), " are in ", unit, "; give each its unit."));
    return is_plausible(apart) ? apart : shared;
  }

  void reject_decimal_commas(const Entry &list)
  {
    const std::string doubt = doubt_about_commas(list);
    AssertThrow(doubt.empty(), list.error("is not clear.", doubt));
  }

  bool are_of_like_size(const std::vector<double> &numbers)
  {
    double least = std::numeric_limits<double>::infinity(), most = 0;
    for (const double number : numbers)
      if (number != 0)
      {
        least = std::min(least, std::abs(number));
        most  = std::max(most, std::abs(number));
      }
    return most <= 30 * least;
  }

  std::vector<Entry> items_of_list(const Entry &list, const std::size_t expected)
  {
    Entry             bare = list;
    std::string       unit;
    const std::string text = tidy(list.value);
    if (const std::size_t kind = std::string_view("([{").find(text[0]); kind != std::string::npos)
    {
      // "(1 + 2) * 3, (4)" starts with a bracket too.
      const std::size_t close = text.rfind(")]}"[kind]);
      const std::string inner = text.substr(1, close - 1), rest = tidy(text.substr(close + 1));
      int               depth = 0;
      const auto stays_inside = [&](const char letter) { return (depth += (letter == '(') - (letter == ')')) >= 0; };
      if (close != std::string::npos && std::all_of(inner.begin(), inner.end(), stays_inside) &&
          (rest.empty() || (list.quantity && size_of_unit(rest, *list.quantity))))
        std::tie(bare.value, unit) = std::pair(inner, rest);
    }

    std::vector<Entry> items = bare.parts(",");
    if (items.size() == 1 && expected > 1)
    {
      // "1 000" is more likely one number.
      const auto is_number = [&](const Entry &word)
      {
        return word.value.rfind("00", 0) != 0 &&
               to_number(list.quantity ? split_off_unit(word.value, *list.quantity).number : word.value);
      };
      bare.value = tidy(bare.value);
      std::vector<Entry> words;
      for (const Entry &word : bare.parts(" "))
        if (!words.empty() && list.quantity && size_of_unit(word.value, *list.quantity))
          words.back().value += " " + word.value;
        else
          words.push_back(word);
      if (words.size() == expected && std::all_of(words.begin(), words.end(), is_number))
        items = words;
    }
    if (!unit.empty())
      for (Entry &item : items)
        item.value = concatenate('(', item.value, ") ", unit);
    return items;
  }
}
