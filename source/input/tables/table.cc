#include "input/limits.h"
#include "input/tables/table.h"
#include "input/tables/table_numbers.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>
#include <boost/tokenizer.hpp>

namespace hime::internal
{
  namespace
  {
    /// Of more lines above the first row, only the last are kept, since each takes long to understand.
    constexpr std::size_t most_captions = 1000;

    /// The length of the mark with which a comment starts, or 0.
    std::size_t comment_mark(const std::string &line)
    {
      // A spreadsheet's #REF! and #N/A are values that have gone wrong, and "#," is the title of the rows' numbers.
      for (const char *start : {"#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?", "#NULL!", "#,", "#;"})
        if (boost::starts_with(line, start))
          return 0;
      const bool is_comment = line[0] == '#' || line[0] == '%' || line[0] == '!' || boost::starts_with(line, "//") ||
                              boost::starts_with(line, "```") ||
                              (line.rfind("; ", 0) == 0 && line.rfind(';') == 0 && !number_in(tidy(line.substr(1))));
      return is_comment ? std::min(line.size(), line.find_first_not_of(line[0])) : 0;
    }

    char separator_of(const std::string &line)
    {
      for (const char candidate : {';', '\t'})
        if (line.find(candidate) != std::string::npos)
          return candidate;

      // "0,5 1,5" has decimal commas.
      const std::vector<std::string> words     = split(tidy(line), " ");
      const auto                     is_number = [](const std::string &word)
      { return word[0] != ',' && word.back() != ',' && number_in(word); };
      const bool are_numbers = words.size() > 1 && std::all_of(words.begin(), words.end(), is_number);
      return line.find(',') == std::string::npos || are_numbers ? ' ' : ',';
    }

    /// Without the empty ones at the end.
    std::vector<std::string> cells_of(std::string line, const char separator)
    {
      // A lone quote is the double prime of a title such as n". Within quotes it is doubled.
      boost::replace_all(line, "\"\"\"", "''\"");
      if (std::count(line.begin(), line.end(), '"') == 1)
        boost::replace_all(line, "\"", "''");
      if (separator == ' ')
        line = tidy(line);

      std::vector<std::string> cells;
      for (const std::string &cell :
           boost::tokenizer<boost::escaped_list_separator<char>>(line, {"", {separator}, "\""}))
        cells.push_back(boost::trim_right_copy_if(tidy(cell), boost::is_any_of(",")));
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    void take_apart(TableLine &line)
    {
      // A spreadsheet may have put the mark of a comment inside its quotes.
      std::string trimmed = boost::trim_copy(line.text);
      if (boost::starts_with(trimmed, "\"# "))
        trimmed.replace(0, 3, "# \"");
      const std::size_t mark = comment_mark(trimmed);
      line.is_comment        = mark > 0;
      if (line.is_comment)
        line.text = boost::trim_copy(trimmed.substr(mark));

      const std::string content = boost::trim_right_copy(line.text.substr(0, (line.text + ' ').find("# ")));
      line.separator            = separator_of(content);
      line.cells                = cells_of(content, line.separator);
    }

    std::size_t count_numbers(const TableLine &line)
    {
      return std::count_if(line.cells.begin(), line.cells.end(), number_in);
    }

    std::size_t first_filled(const TableLine &line)
    {
      const auto is_filled = [](const std::string &cell) { return !cell.empty(); };
      return std::find_if(line.cells.begin(), line.cells.end(), is_filled) - line.cells.begin();
    }

    /// Whether it is the line that a spreadsheet puts below its rows.
    bool is_total(const TableLine &line)
    {
      const std::string label =
        folded(boost::trim_right_copy_if(line.cells[first_filled(line)], boost::is_any_of(":")));
      const std::array<const char *, 7> labels = {{"total", "totals", "grand total", "sum", "mean", "average", "avg"}};
      return std::find(labels.begin(), labels.end(), label) != labels.end();
    }
  }

  std::optional<double> TableLine::value(const std::size_t column) const
  {
    if (column >= cells.size() || cells[column].empty())
      return std::nullopt;
    const auto result = number_in(cells[column]);
    AssertThrow(result, error(shown(cells[column]), " is not a number."));
    return result;
  }

  std::size_t TableBlock::width() const
  {
    std::size_t most = 0;
    for (const TableLine &row : rows)
      most = std::max(most, row.cells.size());
    return most;
  }

  std::size_t TableBlock::width_with_empty_cells() const
  {
    std::size_t most = 0;
    for (const TableLine &row : rows)
      most = std::max(most, row.separator == ' ' ? row.cells.size() : split(row.text, {row.separator}).size());
    return most;
  }

  bool TableBlock::has_numbers_in(const std::size_t column) const
  {
    return std::any_of(rows.begin(), rows.end(),
                       [&](const TableLine &row) { return column < row.cells.size() && number_in(row.cells[column]); });
  }

  bool TableBlock::counts_rows(const std::size_t column) const
  {
    const auto at = [&](const std::size_t row)
    { return column < rows[row].cells.size() ? number_in(rows[row].cells[column]).value_or(-1) : -1; };
    const double first = at(0);
    for (std::size_t row = 1; row < rows.size(); ++row)
      if (at(row) != first + static_cast<double>(row))
        return false;
    return first == 0 || first == 1;
  }

  std::size_t TableBlock::first_column() const
  {
    std::size_t first = -1;
    for (const TableLine &row : rows)
      first = std::min(first, first_filled(row));
    return first;
  }

  const TableLine *TableBlock::spoilt_first_row() const
  {
    const auto last = std::find_if(heading.rbegin(), heading.rend(), [](const auto &line) { return !line.is_comment; });
    const bool is_like_row = last != heading.rend() && last->separator == rows[0].separator &&
                             last->cells.size() == rows[0].cells.size() &&
                             count_numbers(*last) + 1 == last->cells.size();
    return is_like_row ? &*last : nullptr;
  }

  void TableBlock::reject_captions() const
  {
    for (const TableLine &line : heading)
      AssertThrow(line.is_comment, line.error("expected numbers, not ", shown(line.text), "."));
  }

  std::vector<TableBlock> read_table_blocks(const std::string &text, const std::string &file_name,
                                            const char                                   *row_contents,
                                            const std::function<bool(const TableLine &)> &names_columns,
                                            std::vector<std::string>                     &warnings)
  {
    AssertThrow(std::size_t(std::count(text.begin(), text.end(), '\n')) <= 2 * Limits::items,
                Error(file_name, ": has more than the limit of ", 2 * Limits::items, " lines."));

    std::vector<TableBlock> blocks(1);
    bool                    has_begun = false;
    std::istringstream      stream(text);
    for (TableLine line = {file_name}; std::getline(stream, line.text);)
    {
      ++line.number;
      AssertThrow(line.text.size() <= Limits::formula,
                  line.error("the line is longer than the limit of ", Limits::formula, " characters."));
      take_apart(line);
      if (line.cells.empty())
        continue;

      if (has_begun && !line.is_comment && is_total(line))
      {
        warnings.push_back(
          line.message("the row ", shown(line.cells[first_filled(line)]), " sums up the others, and is left out."));
        continue;
      }

      const bool is_row = !line.is_comment &&
                          (has_begun ? count_numbers(line) > 0 : number_in(line.cells[first_filled(line)]).has_value());
      has_begun = has_begun || is_row || (!line.is_comment && line.number <= most_captions && names_columns(line));
      if (!is_row && !blocks.back().rows.empty())
        blocks.emplace_back();
      (is_row ? blocks.back().rows : blocks.back().heading).push_back(line);
      if (std::vector<TableLine> &captions = blocks[0].heading; captions.size() == 2 * most_captions)
        captions.erase(captions.begin(), captions.begin() + most_captions);
    }

    if (const TableBlock &last = blocks.back(); last.rows.empty())
    {
      // A file may end with titles, as the database's do if they lack k. Only before any are there captions.
      bool may_be_caption = blocks.size() == 1;
      for (const TableLine &line : last.heading)
      {
        const bool is_titles = !line.is_comment && names_columns(line);
        AssertThrow(line.is_comment || is_titles || (may_be_caption && count_numbers(line) == 0),
                    line.error("expected ", row_contents, ", not ", shown(line.text), "."));
        may_be_caption = may_be_caption && !is_titles;
      }
      blocks.pop_back();
    }
    settle_thousands(blocks, warnings);
    return blocks;
  }

  std::string read_named_file(const Entry &file)
  {
    try
    {
      return read_text_file(file.value);
    }
    catch (const Error &error)
    {
      throw file.error(error.what());
    }
  }
}
