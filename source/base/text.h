#pragma once

#include <hime/base/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace hime::internal
{
  /// The file's text as UTF-8 with "\n" line ends, plain spaces and plain minus signs, however it was saved.
  std::string read_text_file(const std::filesystem::path &path);

  /// Trims `text`, and turns each stretch of white space in it into one space.
  std::string tidy(const std::string &text);

  /// Whether two names differ at most in letter case and white space.
  bool same_name(const std::string &a, const std::string &b);

  /// Splits at those `separators` that stand outside parentheses. Blank text has no parts.
  std::vector<std::string> split(const std::string &text, const std::string &separators);

  /// Advice for an unknown name: the nearest of the `known` ones, or else all of them.
  std::string suggest(const std::string &name, const std::vector<std::string> &known);

  /// The finite number that all of `text` spells, if it does.
  std::optional<double> to_number(std::string text);

  /// The shortest text that reads back as exactly `value`.
  std::string all_digits(double value);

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
