#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// The rows of numbers in the CSV file that an entry names, as any spreadsheet saves it: split by commas, semicolons,
  /// tabs or spaces, with title lines and empty rows. Decimal commas are read where no comma splits the cells.
  ///
  /// A title line that names all `columns` says where they are. Without one, the file holds just these, in this order.
  std::vector<std::vector<double>> read_table(const Entry &file, const std::vector<std::string> &columns);

  std::vector<std::vector<double>> parse_table(const std::string &text, const std::string &file_name,
                                               const std::vector<std::string> &columns);
}
