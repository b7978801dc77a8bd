#include "input/tables/table.h"
#include "input/wavelength_range.h"
#include "material/tables/optical_constants.h"

#include <boost/algorithm/string/predicate.hpp>
#include <math.h>

// Boost 1.74 calls isnan here without a namespace.
#include <boost/math/interpolators/pchip.hpp>

namespace hime::internal
{
  namespace
  {
    void warn_about_k(OpticalConstants &constants, const std::string &file_name, const std::array<double, 2> &used)
    {
      const OpticalCurve &k = constants.k;
      if (k.at && !(k.covers(used[0]) && k.covers(used[1])))
        constants.warnings.push_back(concatenate(
          file_name, ": k is given only from ", k.range[0], " to ", k.range[1], ", and is taken as 0 beyond. It is ",
          k.at(k.range[k.covers(used[1]) || used[1] < k.range[0] ? 0 : 1]), " where it ends."));

      const auto is_negative = [&](const double wavelength) { return k.at(wavelength) < 0; };
      const auto is_positive = [&](const double wavelength) { return k.at(wavelength) > 0; };
      if (std::any_of(k.wavelengths.begin(), k.wavelengths.end(), is_negative) &&
          std::none_of(k.wavelengths.begin(), k.wavelengths.end(), is_positive))
        constants.warnings.push_back(
          file_name + ": the imaginary part is nowhere positive. If the table is for n - ik, change its sign.");
    }
  }

  void OpticalRows::add(const double wavelength, const double value)
  {
    const auto [row, is_new] = values.emplace(wavelength, value);
    if (!is_new && row->second != value && n_repeats++ == 0)
      first_repeat = {{wavelength, row->second, value}};
    if (is_new && row != values.begin() && std::next(row) != values.end() && n_strays++ == 0)
      first_stray = wavelength;
  }

  void OpticalRows::warn(const std::string &file_name, const std::string &name,
                         std::vector<std::string> &warnings) const
  {
    if (n_repeats > 0)
      warnings.push_back(concatenate(file_name, ": ", name, " has two values at the wavelength ", first_repeat[0], ", ",
                                     first_repeat[1], " and ", first_repeat[2],
                                     n_repeats > 1 ? concatenate(", and so at ", n_repeats - 1, " more") : "",
                                     "; the first is taken. If the file holds two samples, keep one."));
    else if (n_strays > 1)
      warnings.push_back(concatenate(file_name, ": ", n_strays, " rows of ", name,
                                     " fall between earlier ones, from the wavelength ", first_stray,
                                     " on; all are taken. If the file holds two samples, keep one."));
  }

  OpticalCurve OpticalCurve::from_table(const std::map<double, double> &values)
  {
    if (values.empty())
      return {};

    OpticalCurve        curve;
    std::vector<double> y;
    for (const auto &[wavelength, value] : values)
    {
      curve.wavelengths.push_back(wavelength);
      y.push_back(value);
    }
    curve.range = {{curve.wavelengths.front(), curve.wavelengths.back()}};

    const auto linear = [values](const double x)
    {
      const auto above = values.lower_bound(x), below = above == values.begin() ? above : std::prev(above);
      return above == below
               ? above->second
               : below->second + (above->second - below->second) * (x - below->first) / (above->first - below->first);
    };
    using Cubic                                = boost::math::interpolators::pchip<std::vector<double>>;
    const std::function<double(double)> inside = y.size() < 4
                                                   ? std::function<double(double)>(linear)
                                                   : Cubic(std::vector<double>(curve.wavelengths), std::move(y));

    // A change of units may round a wavelength just past an end.
    curve.at = [inside, range = curve.range](const double x) { return inside(std::clamp(x, range[0], range[1])); };
    return curve;
  }

  OpticalConstants read_optical_constants(const Entry &file, const Units &units, const Entry &use)
  {
    const std::string text    = read_named_file(file);
    const bool        is_yaml = boost::iends_with(file.value, ".yml") || boost::iends_with(file.value, ".yaml") ||
                         boost::contains("\n" + text, "\nDATA:");
    AssertThrow(
      !is_yaml || units.are_physical(),
      file.error("its wavelengths are in micrometres, so the file needs the subsection Units, with a Length."));

    OpticalConstants constants = (is_yaml ? parse_optical_yaml : parse_optical_csv)(text, file.value, units);
    AssertThrow(
      constants.n.at,
      file.error(std::filesystem::path(file.value).filename().string(),
                 constants.k.at ? " has k, but no n; a fit needs the refractive index too."
                 : is_yaml
                   ? " has no values of n."
                   : " has no values of n. Its rows must be numbers, split by commas, semicolons, tabs or spaces."));
    AssertThrow(constants.range()[0] <= constants.range()[1],
                file.error("the range of its formula for n runs backwards."));

    // The fit would refuse this range too, but could not say what may have gone wrong with the table.
    const std::array<double, 2> known = constants.range(),
                                used  = use.value.empty() ? known : read_wavelength_range(use, true);
    AssertThrow(constants.warnings.empty() || known[0] == known[1] ||
                  (constants.n.covers(used[0]) && constants.n.covers(used[1])),
                use.error(used[0], " to ", used[1], " lies outside the data, which reach from ", known[0], " to ",
                          known[1], ". ", constants.warnings[0]));
    warn_about_k(constants, file.value, used);
    return constants;
  }
}
