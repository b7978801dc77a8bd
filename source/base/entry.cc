#include <hime/base/section.h>

#include "base/limits.h"
#include "base/text.h"

#include <algorithm>

namespace hime
{
  using internal::shown;

  namespace
  {
    std::vector<double> numbers_in(const Entry &list)
    {
      std::vector<double> result;
      for (const Entry &part : list.parts(","))
        result.push_back(part.number());
      return result;
    }

    /// Advice if a word of a list, such as "0,5" or "1,000,000", could be one number.
    std::string doubt_about_commas(const std::string &list)
    {
      for (std::string word : internal::split(list, " \t;"))
      {
        word.erase(word.find_last_not_of(',') + 1);
        const std::size_t comma = word.find(',');
        if (comma == std::string::npos || comma == 0)
          continue;
        if (word.compare(comma, 5, ",000,") == 0)
          return " Write " + shown(word) + " without commas if it is one number, and with spaces after them if not.";

        const std::string before = word.substr(0, comma), after = word.substr(comma + 1);
        const std::string one = internal::concatenate(before, '.', after),
                          two = internal::concatenate(before, ", ", after);
        if (internal::to_number(one) && internal::to_number(after))
          return internal::concatenate(" ", shown(word), " could have a decimal comma: write ", shown(one),
                                       " for one number, or ", shown(two), " for two.");
      }
      return "";
    }
  }

  double Entry::number() const
  {
    if (const auto plain = internal::to_number(value))
      return *plain;

    AssertThrow(!value.empty(), error("a number is missing."));
    return Expression(value, "", origin)({}, 0);
  }

  double Entry::positive_number() const
  {
    const double result = number();
    AssertThrow(result > 0, error("must be positive, but is ", result, "."));
    return result;
  }

  std::vector<double> Entry::numbers(const std::size_t expected) const
  {
    std::vector<double> result = numbers_in(*this);
    const std::string   doubt  = result.size() == expected ? "" : doubt_about_commas(value);
    AssertThrow(doubt.empty(), error("is not clear.", doubt));
    return result;
  }

  std::vector<std::vector<double>> Entry::rows() const
  {
    std::vector<std::vector<double>> result;
    for (const Entry &part : parts(";"))
      result.push_back(numbers_in(part));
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
      result.emplace_back(part.value, variables, origin);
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
      result.push_back({key, internal::unquoted(piece), origin, given});
    return result;
  }

  template Point<2> Entry::point<2>() const;
  template Point<3> Entry::point<3>() const;
}
