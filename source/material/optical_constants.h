#pragma once

#include <hime/base/section.h>

#include <array>
#include <complex>
#include <functional>
#include <limits>
#include <map>

namespace hime::internal
{
  /// n or k over the wavelength in vacuum.
  struct OpticalCurve
  {
    /// Interpolates without overshoot. An empty table gives no function.
    static OpticalCurve from_table(const std::map<double, double> &values);

    /// Beyond these sizes the interpolation could overflow.
    static bool can_hold(const double wavelength, const double value)
    {
      return wavelength > 1e-50 && wavelength < 1e50 && std::abs(value) < 1e50;
    }

    std::function<double(double)> at    = {};
    std::array<double, 2>         range = {{0, std::numeric_limits<double>::infinity()}};

    /// None for a formula.
    std::vector<double> wavelengths = {};
  };

  /// Measured values of n + ik. A missing k is zero.
  struct OpticalConstants
  {
    std::complex<double> index(const double wavelength) const
    {
      return {n.at(wavelength), k.at ? k.at(wavelength) : 0};
    }

    /// Where both are known. For a table with a single row, it is that wavelength twice.
    std::array<double, 2> range() const
    {
      return {{std::max(n.range[0], k.range[0]), std::min(n.range[1], k.range[1])}};
    }

    OpticalCurve n, k;

    /// A short phrase that says which columns and which unit were taken from the file.
    std::string reading = {};

    /// What the file holds that was left out or had to be assumed. Each is a whole sentence that names the file.
    std::vector<std::string> warnings = {};
  };

  /// From the file that an entry names. The result has n.
  OpticalConstants read_optical_constants(const Entry &file, const Units &units);

  /// A page of the refractiveindex.info database.
  OpticalConstants parse_optical_yaml(const std::string &text, const std::string &file_name, const Units &units);

  /// A table from a spreadsheet, or that database's, in which k follows n as a second table.
  OpticalConstants parse_optical_csv(const std::string &text, const std::string &file_name, const Units &units);
}
