#include "input/letters.h"
#include "input/tables/column_title.h"
#include "input/text.h"
#include "input/unit_names.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    std::string in_ascii(std::string text)
    {
      static const std::vector<std::pair<const char *, const char *>> spellings = {{"\u00b5", "u"},
                                                                                   {"\u03bc", "u"},
                                                                                   {"\u00c5ngstr\u00f6m", "angstrom"},
                                                                                   {"\u00c5", " angstrom "},
                                                                                   {"\u212b", " angstrom "},
                                                                                   {"\u03bb", " lambda "},
                                                                                   {"\u039b", " lambda "},
                                                                                   {"\u03b5", " eps "},
                                                                                   {"\u03f5", " eps "},
                                                                                   {"\u025b", " eps "},
                                                                                   {"\u03ba", " kappa "},
                                                                                   {"\u03b1", " alpha "},
                                                                                   {"\u03c9", " omega "},
                                                                                   {"\u03bd", " nu "},
                                                                                   {"\u03c3", " sigma "},
                                                                                   {"\u0394", " delta "},
                                                                                   {"\u03b4", " delta "},
                                                                                   {"\u00b1", " error "},
                                                                                   {"+/-", " error "},
                                                                                   {"\u00f1", "n"},
                                                                                   {"\u2081", "1"},
                                                                                   {"\u2082", "2"},
                                                                                   {"\u1d63", " r"},
                                                                                   {"\u1d62", " i"},
                                                                                   {"\u2032", "'"},
                                                                                   {"\u2019", "'"},
                                                                                   {"\u2033", "''"},
                                                                                   {"\"", "''"},
                                                                                   {"\u207b", "^-"},
                                                                                   {"\u00b9", "^1"},
                                                                                   {"\u00b2", "^2"},
                                                                                   {"\u00b3", "^3"},
                                                                                   {"\u2074", "^4"},
                                                                                   {"\u2075", "^5"},
                                                                                   {"\u2076", "^6"},
                                                                                   {"\u2013", "-"},
                                                                                   {"\u00d7", "*"},
                                                                                   {"\uff08", "("},
                                                                                   {"\uff09", ")"},
                                                                                   {"\uff3b", "("},
                                                                                   {"\uff3d", ")"},
                                                                                   {"[", "("},
                                                                                   {"]", ")"},
                                                                                   {"{", ""},
                                                                                   {"}", ""}};
      for (const auto &[typed, meant] : spellings)
        if (text.find(typed) != std::string::npos)
          boost::replace_all(text, typed, meant);
      return text;
    }

    std::vector<std::string> words_of(const std::string &text)
    {
      std::vector<std::string> words;
      for (std::size_t start = 0, end = 1; start < text.size(); start = end++)
      {
        // "RefractiveIndex" is two words, and "meV" one.
        const auto starts_word = [&](const std::size_t i) {
          return is_lower(text[i - 1]) && is_upper(text[i]) && is_lower(text[i + 1]) && text.compare(i, 2, "Hz") != 0;
        };
        while ((is_letter(text[start]) && is_letter(text[end]) && !starts_word(end)) ||
               (is_digit(text[start]) && is_digit(text[end])) || (text[start] == '\'' && text[end] == '\''))
          ++end;

        // The K of "300 K" is no k.
        const std::string word = text.substr(start, end - start);
        if (word == "K" && !words.empty() && words.back().size() > 1 && is_digit(words.back()[0]))
          words.emplace_back("kelvin");
        else if (is_letter(word[0]) || is_digit(word[0]) || word.find_first_of("'/-()*") == 0)
          words.push_back(folded(word));
      }
      return words;
    }

    bool is_among(const std::string &word, const std::string_view list)
    {
      for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1)
      {
        end                          = std::min(list.size(), list.find(' ', start));
        const std::string_view known = list.substr(start, end - start);
        if (known.size() > 1 && known.back() == '*' ? word.rfind(known.substr(0, known.size() - 1), 0) == 0
                                                    : word == known)
          return true;
      }
      return false;
    }
  }

  ColumnTitle::ColumnTitle(std::string text)
    : text(std::move(text))
    , words(words_of(in_ascii(this->text)))
  {
  }

  const std::string &ColumnTitle::word(const std::size_t place) const
  {
    static const std::string none;
    return place < words.size() ? words[place] : none;
  }

  bool ColumnTitle::has(const std::string &wanted) const
  {
    return std::any_of(words.begin(), words.end(), [&](const std::string &each) { return is_among(each, wanted); });
  }

  bool ColumnTitle::has_outside_brackets(const std::string &wanted) const
  {
    int depth = 0;
    for (const std::string &each : words)
      if (depth += static_cast<int>(each == "(") - static_cast<int>(each == ")"); depth <= 0 && is_among(each, wanted))
        return true;
    return false;
  }

  bool ColumnTitle::has_pair(const std::string &first, const std::string &second) const
  {
    for (std::size_t i = 1; i < words.size(); ++i)
      if (is_among(words[i - 1], first) && is_among(words[i], second))
        return true;
    return false;
  }

  bool ColumnTitle::has_only(const std::string &allowed) const
  {
    for (std::size_t i = 0; i < words.size(); ++i)
      if (!is_among(words[i], allowed) && !is_among(words[i], "( ) / - 1 rad per") && !unit_at(i))
        return false;
    return true;
  }

  bool ColumnTitle::has_factor() const
  {
    for (std::size_t i = 0; i < words.size(); ++i)
    {
      const std::size_t exponent = word(i + 1) == "e" ? i + 2 : i + 1;
      const bool        is_power = (words[i] == "10" || (words[i] == "1" && exponent == i + 2)) &&
                            is_digit(word(word(exponent) == "-" ? exponent + 1 : exponent)[0]);
      if (is_power ||
          (words[i].rfind("10", 0) == 0 && (is_among(word(i - 1), "x * /") || is_among(word(i + 1), "x * k"))))
        return !has_pair("-", "3") || !has_pair("cm", "-");
    }

    // "50 % Ge" describes the sample.
    return (has("percent ppm") || text.find('%') != std::string::npos) &&
           text.find_first_of("0123456789") == std::string::npos;
  }

  std::optional<ColumnUnit> ColumnTitle::unit_at(const std::size_t place) const
  {
    using Kind                = ColumnUnit::Kind;
    using Quantity            = Units::Quantity;
    const std::string &before = word(place - 1), &name = words[place];
    if (!is_letter(name[0]) || is_digit(before[0]))
      return std::nullopt;

    for (const auto &[spelling, size] : {std::pair("eV", 1.), {"meV", 1e-3}, {"keV", 1e3}, {"electronvolt", 1.}})
      if (same_name(name, spelling) || same_name(name, std::string(spelling) + "s"))
        return ColumnUnit{Kind::energy, size, spelling};
    if (const auto size = size_of_unit(name, Quantity::frequency))
      return ColumnUnit{Kind::frequency, *size, boost::replace_last_copy(boost::to_upper_copy(name), "Z", "z")};

    const std::string &numerator  = word(place - 2);
    const bool         is_angular = before == "/" && numerator == "rad",
               is_inverse         = is_angular ||
                            (before == "/" && (numerator.empty() || numerator == "(" || numerator == "1")) ||
                            is_among(before, "per inv inverse") || (word(place + 1) == "-" && word(place + 2) == "1");
    const std::string inverse = (is_angular ? "rad/" : "1/") + name;
    if (const auto size = size_of_unit(name, Quantity::time); size && is_inverse)
      return ColumnUnit{is_angular ? Kind::angular_frequency : Kind::frequency, 1 / *size, inverse};

    // A lone A is the angstrom of those who have only ASCII.
    const bool is_angstrom = is_among(name, "ang angs") || (name == "a" && before == "(" && word(place + 1) == ")");
    const auto size        = size_of_unit(
             is_angstrom ? "angstrom" : (name.size() > 2 && name.back() == 's' ? name.substr(0, name.size() - 1) : name),
      Quantity::length);
    if (!size)
      return std::nullopt;
    if (is_inverse)
      return ColumnUnit{is_angular ? Kind::angular_wavenumber : Kind::wavenumber, 1 / *size, inverse};
    return ColumnUnit{Kind::length, *size, is_angstrom ? "angstrom" : name};
  }

  std::vector<ColumnUnit> ColumnTitle::units_in_sentence() const
  {
    std::vector<ColumnUnit> found      = units();
    const auto              is_initial = [&](const ColumnUnit &unit)
    { return (unit.name == "m" && !has_pair("in (", "m")) || (unit.name == "angstrom" && !has("ang*")); };
    found.erase(std::remove_if(found.begin(), found.end(), is_initial), found.end());
    return found;
  }

  std::vector<ColumnUnit> ColumnTitle::units() const
  {
    std::vector<ColumnUnit> found;
    for (std::size_t place = 0; place < words.size(); ++place)
      if (const auto unit = unit_at(place); unit && (found.empty() || !(found.back() == *unit)))
        found.push_back(*unit);
    return found;
  }
}
