#pragma once

#include <hime/base/types.h>
#include <hime/base/units.h>

#include <string>
#include <vector>

namespace hime::internal
{
  /// The points of an outline, from a table of x and y.
  struct OutlineTable
  {
    /// In the units of the parameter file.
    std::vector<Point<2>> points;

    /// A short phrase that says which columns and which unit were taken.
    std::string              reading;
    std::vector<std::string> warnings;
  };

  /// Titles that name x and y say where these are. Without them, the table holds just these two, in this order.
  OutlineTable parse_outline_table(const std::string &text, const std::string &file_name, const Units &units);
}
