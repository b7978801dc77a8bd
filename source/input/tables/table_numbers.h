#pragma once

#include "input/tables/table.h"

namespace hime::internal
{
  /// It may have a decimal comma, and marks between its thousands where they cannot be taken for a decimal one.
  std::optional<double> number_in(const std::string &cell);

  /// "1,000" and "1.000" may be one or a thousand. This rewrites those that the rest of the table shows to be
  /// thousands, and throws where it cannot tell.
  void settle_thousands(std::vector<TableBlock> &blocks, std::vector<std::string> &warnings);
}
