#include "base/limits.h"
#include "base/table.h"
#include "base/text.h"

#include <boost/algorithm/string.hpp>
#include <boost/tokenizer.hpp>

namespace hime::internal
{
  namespace
  {
    /// Without the empty ones at the end.
    std::vector<std::string> cells_of(std::string line)
    {
      // A space sets a comment apart from a spreadsheet's #REF!.
      line = boost::trim_right_copy(line.substr(0, (line + ' ').find("# ")));

      char separator = ' ';
      for (const char candidate : {',', '\t', ';'})
        if (line.find(candidate) != std::string::npos)
          separator = candidate;
      if (separator == ' ')
        line = tidy(line);

      std::vector<std::string> cells;
      for (const std::string &cell :
           boost::tokenizer<boost::escaped_list_separator<char>>(line, {"", {separator}, "\""}))
        cells.push_back(tidy(cell));
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    /// As on a line below the titles. Other words there are values that have gone wrong.
    bool is_unit(const std::string &cell)
    {
      const std::string                 bare  = boost::trim_copy_if(cell, boost::is_any_of("()[] "));
      const std::array<const char *, 8> units = {{"", "-", "m", "mm", "um", "\u00b5m", "\u03bcm", "nm"}};
      return std::find(units.begin(), units.end(), bare) != units.end();
    }

    /// Empty unless it names all. A title may go on with a unit.
    std::vector<std::size_t> find_columns(const std::vector<std::string> &titles,
                                          const std::vector<std::string> &columns)
    {
      std::vector<std::size_t> places;
      for (const std::string &column : columns)
      {
        const auto title = std::find_if(titles.begin(), titles.end(),
                                        [&](const std::string &each)
                                        { return same_name(each.substr(0, each.find_first_of("([/_")), column); });
        if (title == titles.end())
          return {};
        places.push_back(title - titles.begin());
      }
      return places;
    }

  }

  std::optional<double> number_in(const std::string &cell)
  {
    return to_number(boost::replace_all_copy(cell, ",", "."));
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

  void for_each_table_line(const std::string &text, const std::string &file_name,
                           const std::function<void(const TableLine &)> &use)
  {
    AssertThrow(std::size_t(std::count(text.begin(), text.end(), '\n')) <= 2 * Limits::items,
                Error(file_name, ": has more than the limit of ", 2 * Limits::items, " lines."));
    std::istringstream stream(text);
    for (TableLine line = {file_name}; std::getline(stream, line.text);)
    {
      ++line.number;
      AssertThrow(line.text.size() <= Limits::formula,
                  line.error("the line is longer than the limit of ", Limits::formula, " characters."));
      line.cells = cells_of(line.text);
      if (!line.cells.empty())
        use(line);
    }
  }

  std::vector<std::vector<double>> read_table(const Entry &file, const std::vector<std::string> &columns)
  {
    return parse_table(read_named_file(file), file.value, columns);
  }

  std::vector<std::vector<double>> parse_table(const std::string &text, const std::string &file_name,
                                               const std::vector<std::string> &columns)
  {
    std::vector<std::vector<double>> rows;
    std::vector<std::size_t>         places;
    std::size_t                      n_titles = 0;

    const auto read = [&](const TableLine &line)
    {
      const std::vector<std::string> &cells = line.cells;
      if (rows.empty() && std::all_of(cells.begin(), cells.end(), is_unit))
        return;
      if (rows.empty() && places.empty() && std::none_of(cells.begin(), cells.end(), number_in))
      {
        places   = find_columns(cells, columns);
        n_titles = cells.size();
        return;
      }

      const bool           are_too_many = places.empty()
                                            ? cells.size() - std::count(cells.begin(), cells.end(), "") > columns.size()
                                            : cells.size() > n_titles;
      std::vector<double> &row          = rows.emplace_back();
      for (std::size_t i = 0; i < columns.size(); ++i)
        if (const std::size_t place = places.empty() ? cells.size() - columns.size() + i : places[i];
            place < cells.size())
          if (const auto number = number_in(cells[place]))
            row.push_back(*number);
      AssertThrow(row.size() == columns.size() && !are_too_many,
                  line.error("expected numbers for ", boost::join(columns, " and "), ", not ", shown(line.text), ".",
                             are_too_many
                               ? " Name the columns in a title line; with decimal commas, split them by semicolons."
                               : ""));
    };
    for_each_table_line(text, file_name, read);
    return rows;
  }
}
