// Which columns of a table hold the optical constants, and in which form.

#pragma once

#include "input/tables/table_heading.h"
#include "material/tables/optical_titles.h"

namespace hime::internal
{
  /// A column of values, and that of the wavelengths at which they hold.
  struct OpticalColumn
  {
    OpticalMeaning meaning;
    std::size_t    place, axis;

    /// Of an absorption coefficient, in 1/m.
    double unit = 1;
  };

  struct OpticalColumns
  {
    /// One for each of the real and the imaginary part that the table has.
    std::vector<OpticalColumn> values;

    /// Without one, the axis is the wavelength in the unit of the parameter file.
    std::optional<ColumnUnit> axis_unit;

    /// The cells that a row may have. Without titles, it must have them all.
    std::size_t width      = 0;
    bool        has_titles = false;

    /// A short phrase that says all this.
    std::string reading;
  };

  bool names_optical_columns(const TableLine &line);

  /// Nothing if the heading of the block does not name its columns.
  std::optional<OpticalColumns> titled_optical_columns(const TableBlock &block, const Units &units,
                                                       std::vector<std::string> &warnings);

  /// The wavelength, n and perhaps k, unless lines such as "eV" and "e1e2" say otherwise.
  OpticalColumns untitled_optical_columns(const TableBlock &block, const Units &units,
                                          std::vector<std::string> &warnings);
}
