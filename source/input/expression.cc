#include <hime/base/error.h>
#include <hime/base/expression.h>

#include "input/letters.h"
#include "input/limits.h"
#include "input/text.h"

#include <boost/algorithm/string/replace.hpp>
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

    /// The right form of the first chain such as "0 < t < 1". muParser would compare the truth of one half, 0 or 1,
    /// with the last number.
    std::optional<std::string> chain_put_right(const std::string &formula)
    {
      // For each open parenthesis: where the present term starts, and where its comparisons start and end.
      std::vector<std::vector<std::size_t>> open = {{0}};
      for (std::size_t i = 0; i <= formula.size(); ++i)
        if (formula[i] == '(')
          open.push_back({i + 1});
        else if (formula[i] == '<' || formula[i] == '>')
        {
          open.back().push_back(i);
          i += formula[i + 1] == '=' ? 1 : 0;
          open.back().push_back(i + 1);
        }
        else if (i == formula.size() || std::string_view("),&|?:=!").find(formula[i]) != std::string::npos)
        {
          if (const std::vector<std::size_t> &marks = open.back(); marks.size() > 3)
            return formula.substr(marks[0], marks[3] - marks[0]) + " && " + formula.substr(marks[2], i - marks[2]);
          if (formula[i] == ')' && open.size() > 1)
            open.pop_back();
          else
            open.back() = {i + 1};
        }
      return std::nullopt;
    }

    /// muParser knows "and" and "or" only as signs, and wants the parenthesis right after the name of a function.
    std::string as_parser_wants(const std::string &formula)
    {
      std::string result = internal::tidy(internal::plain_formula(formula));
      for (const auto &[typed, meant] : {std::pair(" and ", " && "), {" or ", " || "}, {" (", "("}})
        boost::replace_all(result, typed, meant);
      return result;
    }

    /// Where the piece starts that muParser did not expect. Some of its errors count to the end of that piece.
    std::size_t place_of(const mu::ParserError &error, const std::string &formula)
    {
      const std::string token = internal::tidy(error.GetToken());
      const auto        place = static_cast<std::size_t>(error.GetPos());
      return token.empty() ? place : formula.rfind(token.substr(0, token.find(' ')), place);
    }

    /// Why muParser has stopped at `place`, if it is one of the usual slips.
    std::optional<std::string> usual_slip(const std::string &formula, const std::size_t place, const bool is_number)
    {
      if (is_number && formula.find(';') != std::string::npos)
        return "has a semicolon; split the numbers of a list by commas.";
      if (place >= formula.size())
        return std::nullopt;
      const std::size_t last = formula.find_last_not_of(' ', place - 1), next = formula.find_first_not_of(' ', place);
      const std::string word =
        formula.substr(next, formula.find_first_not_of("abcdefghijklmnopqrstuvwxyz", next) - next);
      if (word == "i" || word == "j")
        return "is complex, but must be real. A material that absorbs needs Optical constants or Poles.";
      if (place == 0 || std::string_view("0123456789.)").find(formula[last]) == std::string::npos)
        return std::nullopt;
      if (internal::is_digit(formula[next]))
        return "has two numbers with nothing between them; split a list by commas, and write 1000 without a space.";
      if (word == "pi" || formula[next + word.size()] == '(' ||
          (!is_number && word.size() == 1 && std::string_view("xyzts").find(word[0]) != std::string::npos))
        return "lacks a \"*\"; write " + internal::shown(formula.substr(0, last + 1) + "*" + formula.substr(next)) +
               ".";
      if (is_number && !word.empty())
        return "has a unit that this entry does not take. Convert the number to the Units of the file.";
      return std::nullopt;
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
    const std::string plain = as_parser_wants(formula);
    if (const auto right = chain_put_right(plain))
      throw Error(parser->complaint, "chains two comparisons; write ", internal::shown(*right), ".");
    try
    {
      define_functions(parser->mu);
      for (const char letter : variables)
        parser->mu.DefineVar({letter}, letter < 'x' ? &parser->time : &parser->position[letter - 'x']);
      parser->mu.SetExpr(plain);
      parser->mu.Eval();
    }
    catch (const mu::ParserError &error)
    {
      if (const auto slip = usual_slip(plain, place_of(error, plain), variables.empty()))
        throw Error(parser->complaint, *slip);
      if (variables.empty() && error.GetCode() == mu::ecUNEXPECTED_ARG)
        throw Error(parser->complaint, "is a point where one number belongs; split points by semicolons.");
      if (variables.empty())
        throw Error(parser->complaint, "is not a finite number; write one such as 2.5e-2.");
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
