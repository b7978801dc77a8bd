#include "input/text.h"
#include "material/tables/optical_columns.h"
#include "material/tables/optical_constants.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    using Meaning = OpticalMeaning;

    constexpr double pi = dealii::numbers::PI;

    /// In the units of the parameter file.
    double wavelength_of(const double number, const std::optional<ColumnUnit> &unit, const Units &units)
    {
      if (!unit)
        return number;
      constexpr double metres_times_eV = 1.239841984e-6, c = 299792458;
      const auto       length = [&](const double metres) { return units.from_si(metres, Units::Quantity::length); };
      if (unit->kind == ColumnUnit::Kind::length)
        return length(unit->size) * number;
      return length(std::array{0., metres_times_eV, c, 2 * pi * c, 1., 2 * pi}[static_cast<int>(unit->kind)] /
                    unit->size) /
             number;
    }

    /// The values of the real or of the imaginary part.
    struct OpticalPart
    {
      /// n or eps1; k or eps2.
      Meaning     meaning = Meaning::unknown;
      OpticalRows rows    = {};

      /// Of the rows that leave its cell empty.
      std::size_t n_gaps = 0, first_gap = 0;
    };

    class OpticalCsvReader
    {
    public:
      OpticalCsvReader(const std::string &file_name, const Units &units, OpticalConstants &constants)
        : file_name(file_name)
        , units(units)
        , constants(constants)
      {
      }

      void read(const TableBlock &block)
      {
        // A comment among the rows does not end their table.
        std::optional<OpticalColumns> found = titled_optical_columns(block, units, constants.warnings);
        if (!found && columns.values.empty())
          found = untitled_optical_columns(block, units, constants.warnings);
        if (found)
        {
          columns = *found;
          if (constants.reading.find(columns.reading) == std::string::npos && constants.reading.size() < 1000)
            constants.reading += (constants.reading.empty() ? "" : "; then ") + columns.reading;
        }
        else
          block.reject_captions();

        for (const TableLine &row : block.rows)
          read(row);
      }

      void finish()
      {
        for (const auto &[part, name] : {std::pair(&real, "the real part"), {&imaginary, "the imaginary part"}})
        {
          part->rows.warn(file_name, name, constants.warnings);
          if (part->n_gaps > 0)
            constants.warnings.push_back(
              concatenate(file_name, ":", part->first_gap, ": ", name, " is missing in this row",
                          part->n_gaps > 1 ? concatenate(" and ", part->n_gaps - 1, " more") : "",
                          part->rows.values.empty() ? ", and is taken as 0." : ", and comes from the other rows."));
        }
        if (imaginary.rows.values.empty())
          constants.reading += "; k is 0";
        if (real.meaning == Meaning::eps1 || imaginary.meaning == Meaning::eps2)
          convert_permittivity();
        constants.n = OpticalCurve::from_table(real.rows.values);
        constants.k = OpticalCurve::from_table(imaginary.rows.values);
      }

    private:
      void read(const TableLine &row)
      {
        AssertThrow(columns.has_titles ? row.cells.size() <= columns.width : row.cells.size() == columns.width,
                    row.error("expected ", columns.width, " columns, with the wavelength, n and perhaps k, not ",
                              shown(row.text),
                              ". Name the columns in a title line; with decimal commas, split them by semicolons."));

        bool has_value = false;
        for (const OpticalColumn &column : columns.values)
        {
          const bool    is_absorption = column.meaning == Meaning::absorption_coefficient;
          const Meaning meaning       = is_absorption ? Meaning::k : column.meaning;
          OpticalPart  &part          = meaning == Meaning::n || meaning == Meaning::eps1 ? real : imaginary;

          // A cell may be empty where only one of the two parts was measured.
          const auto place = row.value(column.axis), number = row.value(column.place);
          if (!number)
          {
            if (place && part.n_gaps++ == 0)
              part.first_gap = row.number;
            continue;
          }

          const double wavelength = wavelength_of(place.value_or(0), columns.axis_unit, units);
          const double value      = is_absorption
                                      ? *number * column.unit * wavelength / units.from_si(4 * pi, Units::Quantity::length)
                                      : *number;
          AssertThrow(OpticalCurve::can_hold(wavelength, value),
                      row.error("expected a positive wavelength with n or k, not ", shown(row.text), "."));
          AssertThrow(part.meaning == Meaning::unknown || part.meaning == meaning,
                      row.error("the file gives both the refractive index and the permittivity; keep one."));
          part.meaning = meaning;
          part.rows.add(wavelength, value);
          has_value = true;
        }
        AssertThrow(has_value, row.error("expected a positive wavelength with n or k, not ", shown(row.text), "."));
      }

      void convert_permittivity()
      {
        std::map<double, double> &first = real.rows.values, &second = imaginary.rows.values;
        if (first.empty())
          return;
        const auto same_wavelength = [](const auto &a, const auto &b) { return a.first == b.first; };
        AssertThrow(
          real.meaning == Meaning::eps1 && imaginary.meaning != Meaning::k,
          Error(file_name,
                ": has one part of the refractive index and one of the permittivity; give n and k, or eps1 and eps2."));
        AssertThrow(second.empty() ||
                      std::equal(first.begin(), first.end(), second.begin(), second.end(), same_wavelength),
                    Error(file_name, ": eps1 and eps2 must be given at the same wavelengths."));
        for (auto &[wavelength, value] : first)
        {
          // Adding zero turns -0 into 0, which would else choose the root with a negative k.
          const std::complex<double> index = std::sqrt(std::complex<double>(value, second[wavelength] + 0.));
          value                            = index.real();
          second[wavelength]               = index.imag();
        }
      }

      const std::string &file_name;
      const Units       &units;
      OpticalConstants  &constants;
      OpticalColumns     columns;
      OpticalPart        real, imaginary;
    };
  }

  OpticalConstants parse_optical_csv(const std::string &text, const std::string &file_name, const Units &units)
  {
    OpticalConstants constants;
    OpticalCsvReader reader(file_name, units, constants);
    for (const TableBlock &block :
         read_table_blocks(text, file_name, "numbers", names_optical_columns, constants.warnings))
      reader.read(block);
    reader.finish();
    return constants;
  }
}
