#pragma once

#include <hime/base/types.h>

#include <filesystem>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace hime::internal
{
  /// UTF-8 with "\n" line ends, plain spaces and plain minus signs, from bytes in any usual encoding. Nothing if they
  /// are not text.
  std::optional<std::string> plain_text(const std::string &bytes);

  /// The plain_text() of a file.
  std::string read_text_file(const std::filesystem::path &path);

  /// Trims `text`, and turns each stretch of white space in it into one space.
  std::string tidy(const std::string &text);

  /// The same for two names that differ at most in letter case and white space.
  std::string folded(const std::string &name);

  inline bool same_name(const std::string &a, const std::string &b)
  {
    return folded(a) == folded(b);
  }

  /// Splits at those `separators` that stand outside parentheses and double quotes, into trimmed parts. Blank text
  /// has none. After `most` parts it stops.
  std::vector<std::string> split(const std::string &text, const std::string &separators, std::size_t most = -1);

  /// Without a pair of quotes around all of it.
  std::string unquoted(const std::string &text);

  /// A user's text for a message: in quotes, and cut short.
  std::string shown(const std::string &text);

  /// Advice for an unknown name: the nearest of the `known` ones, or else all of them.
  std::string suggest(const std::string &name, const std::vector<std::string> &known);

  /// A number or a formula in the one spelling that parsers know: 2.5e-2 for 2.5D-2, ^ for **, and so on.
  std::string plain_formula(const std::string &text);

  /// The finite number that all of `text` spells, if it does.
  std::optional<double> to_number(const std::string &typed);

  /// The shortest text that reads back as exactly `value`.
  std::string all_digits(double value);

  /// With entities for the characters that would end an attribute of XML.
  std::string xml_escaped(std::string text);

  /// A time without the round-off of its multiplication: 0.3, not 0.30000000000000004.
  struct RoundedTime
  {
    double value;
  };

  std::ostream &operator<<(std::ostream &stream, RoundedTime time);

  /// "(x, y)", for messages. Given the `size` of what it belongs to, it leaves out the digits that do not matter.
  template <int dim>
  std::string coordinates(const Point<dim> &point, const double size = 0)
  {
    const double       unit = std::pow(10, std::floor(std::log10(size)) - 3);
    std::ostringstream stream;
    for (unsigned int d = 0; d < dim; ++d)
      stream << (d == 0 ? "(" : ", ") << (size > 0 ? unit * std::round(point[d] / unit) + 0. : point[d]);
    return stream.str() + ")";
  }
}
