#include <hime/base/section.h>

#include "base/text.h"

#include <algorithm>

namespace hime
{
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
    AssertThrow(result > 0, error("must be positive, but is ", value, "."));
    return result;
  }

  std::vector<double> Entry::numbers() const
  {
    std::vector<double> result;
    for (const Entry &part : parts(","))
      result.push_back(part.number());
    return result;
  }

  std::vector<std::vector<double>> Entry::rows() const
  {
    std::vector<std::vector<double>> result;
    for (const Entry &part : parts(";"))
      result.push_back(part.numbers());
    return result;
  }

  template <int dim>
  Point<dim> Entry::point() const
  {
    const auto values = numbers();
    AssertThrow(values.size() == dim,
                error("needs ", dim, " numbers split by commas, but \"", value, "\" has ", values.size(), "."));
    Point<dim> result;
    std::copy(values.begin(), values.end(), &result[0]);
    return result;
  }

  unsigned int Entry::choice(const std::vector<std::string> &choices) const
  {
    for (unsigned int i = 0; i < choices.size(); ++i)
      if (internal::same_name(value, choices[i]))
        return i;
    throw error("\"", value, "\" is unknown. ", internal::suggest(value, choices));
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
    std::vector<Entry> result;
    for (const std::string &part : internal::split(value, separators))
      result.push_back({key, part, origin, given});
    return result;
  }

  template Point<2> Entry::point<2>() const;
  template Point<3> Entry::point<3>() const;
}
