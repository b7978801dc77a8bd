#include "base/table.h"
#include "material/optical_constants.h"

#include <boost/algorithm/string/predicate.hpp>
#include <math.h>

// Boost 1.74 calls isnan here without a namespace.
#include <boost/math/interpolators/pchip.hpp>

namespace hime::internal
{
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

  OpticalConstants read_optical_constants(const Entry &file, const Units &units)
  {
    const std::string text    = read_named_file(file);
    const bool        is_yaml = boost::iends_with(file.value, ".yml") || boost::iends_with(file.value, ".yaml") ||
                         boost::contains("\n" + text, "\nDATA:");
    AssertThrow(
      !is_yaml || units.are_physical(),
      file.error("its wavelengths are in micrometres, so the file needs the subsection Units, with a Length."));

    OpticalConstants constants = (is_yaml ? parse_optical_yaml : parse_optical_csv)(text, file.value, units);
    AssertThrow(constants.n.at, file.error(std::filesystem::path(file.value).filename().string(),
                                           constants.k.at ? " has k, but no n; a fit needs the refractive index too."
                                                          : " has no values of n."));
    AssertThrow(constants.range()[0] <= constants.range()[1],
                file.error("there is no range of wavelengths in which both n and k are known."));
    return constants;
  }
}
