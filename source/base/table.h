#pragma once

#include <hime/base/section.h>

#include <functional>
#include <optional>

namespace hime::internal
{
  /// A line of a CSV file that is not empty.
  struct TableLine
  {
    std::string              file_name, text = {};
    std::size_t              number = 0;
    std::vector<std::string> cells  = {};

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(file_name, ":", number, ": ", parts...);
    }
  };

  void for_each_table_line(const std::string &text, const std::string &file_name,
                           const std::function<void(const TableLine &)> &use);

  /// It may have a decimal comma.
  std::optional<double> number_in(const std::string &cell);

  /// The text of the file that an entry names.
  std::string read_named_file(const Entry &file);

  /// The rows of numbers in the CSV file that an entry names, as any spreadsheet saves it: split by commas, semicolons,
  /// tabs or spaces, with title lines and empty rows. Decimal commas are read where no comma splits the cells.
  ///
  /// A title line that names all `columns` says where they are. Without one, the file holds just these, in this order.
  std::vector<std::vector<double>> read_table(const Entry &file, const std::vector<std::string> &columns);

  std::vector<std::vector<double>> parse_table(const std::string &text, const std::string &file_name,
                                               const std::vector<std::string> &columns);
}
