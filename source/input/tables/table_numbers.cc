#include "input/letters.h"
#include "input/tables/table_numbers.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>

#include <set>

namespace hime::internal
{
  namespace
  {
    /// Whether it is a whole number in groups of three digits, with `mark` between them.
    bool is_grouped(std::string_view text, const char mark)
    {
      if (!text.empty() && (text[0] == '-' || text[0] == '+'))
        text.remove_prefix(1);
      if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0')
        return false;
      for (std::size_t i = 0; i < text.size(); ++i)
        if ((text.size() - i) % 4 == 0 ? text[i] != mark : !is_digit(text[i]))
          return false;
      return true;
    }

    /// Whether its one comma or point could stand between thousands.
    bool is_in_doubt(const std::string &cell, const char mark)
    {
      return is_grouped(cell, mark) && cell.find(mark) == cell.rfind(mark);
    }

    /// What the numbers that leave no doubt say about a column, or about a table.
    struct Evidence
    {
      std::set<char> decimal_marks;
      bool           has_hundreds = false;

      void add(const std::string &cell)
      {
        const auto number = number_in(cell);
        if (!number || is_in_doubt(cell, ',') || is_in_doubt(cell, '.'))
          return;
        has_hundreds |= std::abs(*number) >= 100;
        if (const std::size_t last = cell.find_last_of(",.");
            last != std::string::npos && !is_grouped(cell, cell[last]))
          decimal_marks.insert(cell[last]);
      }
    };
  }

  std::optional<double> number_in(const std::string &cell)
  {
    if (const auto plain = to_number(boost::replace_all_copy(cell, ",", ".")))
      return plain;
    for (const char mark : {',', '.', ' ', '\''})
      if (const std::size_t point = cell.find_first_of(mark == ',' ? "." : (mark == '.' ? "," : ",."));
          is_grouped(std::string_view(cell).substr(0, point), mark) && cell.find(mark, point) == std::string::npos)
        return to_number(boost::replace_all_copy(boost::erase_all_copy(cell, std::string(1, mark)), ",", "."));
    return std::nullopt;
  }

  void settle_thousands(std::vector<TableBlock> &blocks, std::vector<std::string> &warnings)
  {
    const auto for_each_cell = [&](const auto &use)
    {
      for (TableBlock &block : blocks)
        for (TableLine &row : block.rows)
          for (std::size_t column = 0; column < row.cells.size(); ++column)
            use(row, column, row.cells[column]);
    };

    Evidence              table;
    std::vector<Evidence> columns;
    for_each_cell(
      [&](const TableLine &row, const std::size_t column, const std::string &cell)
      {
        columns.resize(std::max(columns.size(), row.cells.size()));
        columns[column].add(cell);
      });
    for (const Evidence &column : columns)
      table.decimal_marks.insert(column.decimal_marks.begin(), column.decimal_marks.end());

    bool has_warned = false;
    for_each_cell(
      [&](const TableLine &row, const std::size_t column, std::string &cell)
      {
        const char mark = is_in_doubt(cell, ',') ? ',' : '.', other = mark == ',' ? '.' : ',';
        if (!is_in_doubt(cell, mark) || table.decimal_marks.count(mark) > 0)
          return;

        const std::string whole         = boost::erase_all_copy(cell, std::string(1, mark));
        const bool        is_other_used = table.decimal_marks.count(other) > 0;
        if (columns[column].has_hundreds && is_other_used)
          cell = whole;
        else if (columns[column].has_hundreds && mark == ',')
          throw row.error("is ", shown(cell), " meant as ", whole, " or as ", *number_in(cell),
                          "? Write one of these.");
        else if (is_other_used && !std::exchange(has_warned, true))
          warnings.push_back(row.message(shown(cell), " is read as ", *number_in(cell),
                                         ", though other cells have another decimal mark. Write ", whole,
                                         " if that is meant."));
      });
  }
}
