#include "input/tables/table.h"
#include "input/text.h"
#include "material/tables/optical_constants.h"

#include <yaml-cpp/yaml.h>

namespace hime::internal
{
  namespace
  {
    /// The database's formulas for n, at a wavelength `w` in micrometres.
    double dispersion_formula(const int number, std::vector<double> C, const double w)
    {
      // Counted from 1, as the database does. A term whose factor is zero may have any other coefficients.
      C.insert(C.begin(), 0);
      C.resize(std::max<std::size_t>(C.size() + 1, 10));
      const double w2       = w * w;
      const auto   term     = [](const double factor, const double value) { return factor == 0 ? 0 : factor * value; };
      const auto   sum_from = [&](const std::size_t first, const auto &function)
      {
        double sum = 0;
        for (std::size_t i = first; i + 1 < C.size(); i += 2)
          sum += term(C[i], function(C[i + 1]));
        return sum;
      };
      const auto power = [&](const double exponent) { return std::pow(w, exponent); };

      switch (number)
      {
      case 1:
        return std::sqrt(1 + C[1] + sum_from(2, [&](const double c) { return w2 / (w2 - c * c); }));
      case 2:
        return std::sqrt(1 + C[1] + sum_from(2, [&](const double c) { return w2 / (w2 - c); }));
      case 3:
        return std::sqrt(C[1] + sum_from(2, power));
      case 4:
        return std::sqrt(C[1] + term(C[2], power(C[3]) / (w2 - std::pow(C[4], C[5]))) +
                         term(C[6], power(C[7]) / (w2 - std::pow(C[8], C[9]))) + sum_from(10, power));
      case 5:
        return C[1] + sum_from(2, power);
      case 6:
        return 1 + C[1] + sum_from(2, [&](const double c) { return 1 / (c - 1 / w2); });
      case 7:
        return C[1] + C[2] / (w2 - 0.028) + C[3] / std::pow(w2 - 0.028, 2) + w2 * (C[4] + w2 * (C[5] + w2 * C[6]));
      case 8:
      {
        const double ratio = C[1] + term(C[2], w2 / (w2 - C[3])) + C[4] * w2;
        return std::sqrt((1 + 2 * ratio) / (1 - ratio));
      }
      default:
        return std::sqrt(C[1] + term(C[2], 1 / (w2 - C[3])) + term(C[4], (w - C[5]) / (std::pow(w - C[5], 2) + C[6])));
      }
    }

    /// One item of the list DATA.
    class DataItem
    {
    public:
      DataItem(const YAML::Node &node, const std::string &file_name, const double micrometre)
        : node(node)
        , file_name(file_name)
        , origin(concatenate(file_name, ":", node.Mark().line + 1))
        , micrometre(micrometre)
      {
      }

      void add_to(OpticalConstants &constants) const
      {
        const std::string type = text_of("type");
        constants.reading += concatenate(constants.reading.empty() ? "wavelength in um, " : " and ", shown(type));
        const auto set = [&](OpticalCurve &curve, OpticalCurve value)
        {
          AssertThrow(!curve.at, Error(origin, ": gives n or k a second time."));
          curve = std::move(value);
        };

        if (same_name(type, "tabulated nk"))
        {
          set(constants.n, column(1, 3, "n", constants));
          set(constants.k, column(2, 3, "k", constants));
          return;
        }
        if (const bool is_n = same_name(type, "tabulated n"); is_n || same_name(type, "tabulated k"))
          return set(is_n ? constants.n : constants.k, column(1, 2, is_n ? "n" : "k", constants));
        for (int number = 1; number <= 9; ++number)
          if (same_name(type, concatenate("formula ", number)))
            return set(constants.n, formula(number));
        throw Error(origin, ": the type ", shown(type), " is none of tabulated nk, n or k, and formula 1 to 9.");
      }

    private:
      std::string text_of(const char *key) const
      {
        AssertThrow(node.IsMap() && node[key] && node[key].IsScalar(),
                    Error(origin, ": this item of DATA lacks \"", key, "\"."));
        return node[key].Scalar();
      }

      std::vector<double> numbers_in(const std::string &text) const
      {
        std::vector<double> numbers;
        std::istringstream  words(text);
        for (std::string word; words >> word;)
        {
          const auto number = to_number(word);
          AssertThrow(number, Error(origin, ": ", shown(word), " in this item of DATA is not a number."));
          numbers.push_back(*number);
        }
        return numbers;
      }

      OpticalCurve column(const std::size_t place, const std::size_t n_columns, const char *name,
                          OpticalConstants &constants) const
      {
        OpticalRows        rows;
        std::istringstream lines(text_of("data"));
        for (std::string line; std::getline(lines, line);)
          if (const std::vector<double> row = numbers_in(line); !row.empty())
          {
            AssertThrow(row.size() == n_columns && OpticalCurve::can_hold(row[0] * micrometre, row[place]),
                        Error(origin, ": each row needs ", n_columns, " numbers, the first a wavelength, but one is ",
                              shown(tidy(line)), "."));
            rows.add(row[0] * micrometre, row[place]);
          }
        rows.warn(file_name, name, constants.warnings);
        return OpticalCurve::from_table(rows.values);
      }

      OpticalCurve formula(const int number) const
      {
        const std::vector<double> range = numbers_in(text_of(node["range"] ? "range" : "wavelength_range"));
        AssertThrow(range.size() == 2, Error(origin, ": the range of a formula needs two wavelengths."));
        return {[number, coefficients = numbers_in(text_of("coefficients")), unit = micrometre](const double wavelength)
                { return dispersion_formula(number, coefficients, wavelength / unit); },
                {{range[0] * micrometre, range[1] * micrometre}}};
      }

      const YAML::Node  node;
      const std::string file_name, origin;
      const double      micrometre;
    };
  }

  OpticalConstants parse_optical_yaml(const std::string &text, const std::string &file_name, const Units &units)
  {
    OpticalConstants constants;
    try
    {
      const YAML::Node page = YAML::Load(text);
      AssertThrow(page.IsMap() && page["DATA"] && page["DATA"].IsSequence(),
                  Error(file_name, ": has no list DATA, as a file from refractiveindex.info has."));
      for (const YAML::Node &item : page["DATA"])
        DataItem(item, file_name, units.from_si(1e-6, Units::Quantity::length)).add_to(constants);
    }
    catch (const YAML::Exception &error)
    {
      throw Error(file_name, ":", error.mark.line + 1, ": is not valid YAML: ", shown(error.msg), ".");
    }
    constants.reading += constants.k.at ? "" : "; k is 0";
    return constants;
  }
}
