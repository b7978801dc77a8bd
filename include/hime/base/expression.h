#pragma once

#include <hime/base/types.h>

#include <memory>
#include <string>

namespace hime
{
  /// An Expression is a formula in muParser's syntax. Its errors are short and name where it came from, which those of
  /// dealii::FunctionParser do not, and it never returns a value that is not finite.
  class Expression
  {
  public:
    /// `variables` holds those of the letters "xyzt" that the formula may use; any other letter stands in the place of
    /// t. `origin` starts each error message.
    Expression(const std::string &formula, const std::string &variables, const std::string &origin);

    double operator()(const Point<3> &position, double time) const;

  private:
    struct Parser;
    std::shared_ptr<Parser> parser;
  };

  /// Returns the point in space, with z = 0 in 2D.
  template <int dim>
  Point<3> in_space(const Point<dim> &point)
  {
    Point<3> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }
}
