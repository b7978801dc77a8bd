// Tables of numbers as any spreadsheet or program saves them: split by commas, semicolons, tabs or spaces, with
// captions, comments and empty rows.

#pragma once

#include <hime/base/section.h>

#include <functional>
#include <optional>

namespace hime::internal
{
  /// A line that is not empty.
  struct TableLine
  {
    /// The text of a comment is without its mark.
    std::string              file_name, text = {};
    std::size_t              number     = 0;
    std::vector<std::string> cells      = {};
    char                     separator  = ' ';
    bool                     is_comment = false;

    /// The number in a cell, or nothing if that is empty. Throws if it holds anything else.
    std::optional<double> value(std::size_t column) const;

    /// Starts with the file and the line.
    template <typename... Parts>
    std::string message(const Parts &...parts) const
    {
      return concatenate(file_name, ":", number, ": ", parts...);
    }

    template <typename... Parts>
    Error error(const Parts &...parts) const
    {
      return Error(message(parts...));
    }
  };

  /// Rows of numbers, and the lines of text above them.
  struct TableBlock
  {
    std::vector<TableLine> heading, rows;

    /// The number of cells in the longest row.
    std::size_t width() const;

    /// The same, but with the empty cells at its end.
    std::size_t width_with_empty_cells() const;

    bool has_numbers_in(std::size_t column) const;

    /// Whether a column holds 0, 1, 2, ... or 1, 2, 3, ...
    bool counts_rows(std::size_t column) const;

    /// The first column that holds anything.
    std::size_t first_column() const;

    /// The caption right above the rows, if it looks like one of them with a fault in its first cell.
    const TableLine *spoilt_first_row() const;

    /// Throws unless the heading is only comments.
    void reject_captions() const;
  };

  /// Each block has rows, whose `row_contents` a message may name. Above the first line that `names_columns`, a caption
  /// may hold numbers, but for its first cell.
  std::vector<TableBlock> read_table_blocks(const std::string &text, const std::string &file_name,
                                            const char                                   *row_contents,
                                            const std::function<bool(const TableLine &)> &names_columns,
                                            std::vector<std::string>                     &warnings);

  /// The text of the file that an entry names.
  std::string read_named_file(const Entry &file);
}
