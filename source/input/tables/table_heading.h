// What the lines above a table say about its columns.

#pragma once

#include "input/tables/column_title.h"
#include "input/tables/table.h"

namespace hime::internal
{
  struct Titles
  {
    /// One for each column, with what a row of units below it says.
    std::vector<ColumnTitle> columns;
    TableLine                line;
  };

  /// Whether titles name the columns that a reader needs.
  using TitleTest = std::function<bool(const Titles &)>;

  /// Whether some way to split the line passes the test.
  bool can_be_titles(const TableLine &line, const TitleTest &test);

  /// Those nearest to the rows that pass the test. A comment counts if no other line does, and if it has a title for
  /// each column.
  std::optional<Titles> find_titles(const TableBlock &block, const TitleTest &test);

  /// The unit in a line such as "nm" or "Units: nm", which may also hold the words `allowed`.
  std::optional<ColumnUnit> find_stated_unit(const TableBlock &block, const std::string &allowed);

  /// Such as `column 2 ("n")`, for messages.
  std::string name_of_column(std::size_t column, const std::optional<Titles> &titles);
}
