#include <hime/base/error.h>
#include <hime/base/expression.h>

#include "base/limits.h"
#include "base/text.h"

#include <muParser.h>

#include <cmath>

namespace hime
{
  namespace
  {
    void define_functions(mu::Parser &parser)
    {
      parser.DefineConst("pi", dealii::numbers::PI);
      parser.DefineFun(
        "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
      parser.DefineFun(
        "pow", +[](double a, double b) { return std::pow(a, b); });
      parser.DefineFun(
        "log", +[](double a) { return std::log(a); });
      parser.DefineFun(
        "sech", +[](double a) { return 1 / std::cosh(a); });
      parser.DefineFun(
        "erf", +[](double a) { return std::erf(a); });
      parser.DefineFun(
        "erfc", +[](double a) { return std::erfc(a); });
      parser.DefineFun(
        "floor", +[](double a) { return std::floor(a); });
      parser.DefineFun(
        "ceil", +[](double a) { return std::ceil(a); });
    }

    /// muParser would take "x = 0" for an assignment, and carry on with a wrong value.
    bool assigns(const std::string &formula)
    {
      for (std::size_t i = 0; i < formula.size(); ++i)
        if (std::string("<>!=").find(formula[i]) != std::string::npos && formula[i + 1] == '=')
          ++i;
        else if (formula[i] == '=')
          return true;
      return false;
    }
  }

  struct Expression::Parser
  {
    mu::Parser  mu;
    Point<3>    position;
    double      time = 0;
    std::string variables, complaint;
  };

  Expression::Expression(const std::string &formula, const std::string &variables, const std::string &origin)
    : parser(std::make_shared<Parser>())
  {
    parser->variables = variables;
    parser->complaint = origin + ": " + internal::shown(formula) + " ";
    AssertThrow(formula.size() <= internal::Limits::formula,
                Error(parser->complaint, "is longer than the limit of ", internal::Limits::formula, " characters."));
    AssertThrow(!assigns(formula), Error(parser->complaint, "has a single \"=\"; compare with \"==\"."));
    try
    {
      define_functions(parser->mu);
      for (const char letter : variables)
        parser->mu.DefineVar({letter}, letter < 'x' ? &parser->time : &parser->position[letter - 'x']);
      parser->mu.SetExpr(internal::plain_formula(formula));
      parser->mu.Eval();
    }
    catch (const mu::ParserError &error)
    {
      if (variables.empty())
        throw Error(parser->complaint, "is not a finite number; write one such as 2.5e-2, without a unit.");
      std::string names;
      for (const char letter : variables)
        names += std::string(1, letter) + ", ";
      throw Error(parser->complaint, "is not a formula in ", names, "pi: ", error.GetMsg().substr(0, 100));
    }
    AssertThrow(parser->mu.GetNumResults() == 1,
                Error(parser->complaint, "has a comma where one value belongs; decimals take a point."));
  }

  double Expression::operator()(const Point<3> &position, const double time) const
  {
    parser->position   = position;
    parser->time       = time;
    const double value = parser->mu.Eval();
    if (std::isfinite(value))
      return value;

    std::string place;
    for (const char letter : parser->variables)
      place += internal::concatenate(place.empty() ? " at " : ", ", letter, " = ",
                                     letter < 'x' ? time : position[letter - 'x']);
    throw Error(parser->complaint, "is not finite", place, ".");
  }
}
