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

    /// A change of units may round a wavelength just past an end.
    bool covers(const double wavelength) const
    {
      return at && wavelength >= range[0] * (1 - 1e-8) && wavelength <= range[1] * (1 + 1e-8);
    }

    std::function<double(double)> at    = {};
    std::array<double, 2>         range = {{0, std::numeric_limits<double>::infinity()}};

    /// None for a formula.
    std::vector<double> wavelengths = {};
  };

  /// The rows of one column, in the order of their file. Of two at one wavelength, the first counts.
  class OpticalRows
  {
  public:
    void add(double wavelength, double value);

    /// Adds a warning if they look like those of two samples. `name` is that of the column.
    void warn(const std::string &file_name, const std::string &name, std::vector<std::string> &warnings) const;

    std::map<double, double> values;

  private:
    /// The first wavelength with two values, and these.
    std::array<double, 3> first_repeat = {};
    std::size_t           n_repeats    = 0;

    /// Of the rows that fall between earlier ones.
    double      first_stray = 0;
    std::size_t n_strays    = 0;
  };

  /// Measured values of n + ik. Where k is missing, it is zero.
  struct OpticalConstants
  {
    std::complex<double> index(const double wavelength) const
    {
      return {n.at(wavelength), k.covers(wavelength) ? k.at(wavelength) : 0};
    }

    /// Where n is known. For a table with a single row, it is that wavelength twice.
    std::array<double, 2> range() const { return n.range; }

    OpticalCurve n, k;

    /// A short phrase that says which columns and which unit were taken from the file.
    std::string reading = {};

    /// What the file holds that was left out or had to be assumed. Each is a whole sentence that names the file.
    std::vector<std::string> warnings = {};
  };

  /// From the file that an entry names. The result has n. If the entry of the wavelengths in `use` is given, k
  /// gets a warning only if it is missing there.
  OpticalConstants read_optical_constants(const Entry &file, const Units &units, const Entry &use = {});

  /// A page of the refractiveindex.info database.
  OpticalConstants parse_optical_yaml(const std::string &text, const std::string &file_name, const Units &units);

  /// A table from a spreadsheet, or that database's, in which k follows n as a second table.
  OpticalConstants parse_optical_csv(const std::string &text, const std::string &file_name, const Units &units);
}
