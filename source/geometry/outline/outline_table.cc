#include "geometry/outline/outline_table.h"
#include "input/quantities.h"
#include "input/tables/table_heading.h"
#include "input/tables/table_numbers.h"
#include "input/text.h"

namespace hime::internal
{
  namespace
  {
    /// The words that may stand beside the x or the y of a title.
    const std::string other_words = "coord* pos* point* axis value* data in length* dimension*";

    /// A title that starts with the letter comes before one that only holds it.
    std::optional<std::size_t> place_of(const std::string &axis, const Titles &titles)
    {
      const std::vector<ColumnTitle> &all = titles.columns;
      for (std::size_t i = 0; i < all.size(); ++i)
        if (same_name(all[i].text.substr(0, all[i].text.find_first_of("([/_")), axis))
          return i;
      for (std::size_t i = 0; i < all.size(); ++i)
        if (all[i].has(axis) && all[i].has_only(concatenate(axis, ' ', other_words)))
          return i;
      return std::nullopt;
    }

    bool names_x_and_y(const Titles &titles)
    {
      return place_of("x", titles) && place_of("y", titles);
    }

    class OutlineReader
    {
    public:
      OutlineReader(const TableBlock &first, const Units &units, OutlineTable &table)
        : units(units)
        , table(table)
        , titles(find_titles(first, names_x_and_y))
      {
        if (titles)
        {
          places = {{place_of("x", *titles).value_or(0), place_of("y", *titles).value_or(1)}};
          width  = titles->columns.size();

          // Other words than units below the titles are values that have gone wrong.
          for (const TableLine &line : first.heading)
            AssertThrow(line.number <= titles->line.number || line.is_comment ||
                          ColumnTitle(line.text).has_only("unit* in"),
                        line.error("expected numbers for x and y, not ", shown(line.text), "."));
        }
        else
          take_columns_in_order(first);
        read_units(first);
        for (std::size_t column = 0; column < std::min(width, first.width()); ++column)
          if (column != places[0] && column != places[1] && first.has_numbers_in(column))
            leave_out(column, first);
      }

      void read(const TableLine &row) const
      {
        const bool are_too_many = row.cells.size() > width || (!titles && places[0] > 0 && !row.cells[0].empty());
        Point<2>  &point        = table.points.emplace_back();
        for (const unsigned int d : {0, 1})
        {
          const double number =
            are_too_many || places[d] >= row.cells.size() ? NAN : number_in(row.cells[places[d]]).value_or(NAN);
          point[d] = sizes[d] > 0 ? converted(number, sizes[d], units, Units::Quantity::length) : number;
        }
        AssertThrow(std::isfinite(point[0]) && std::isfinite(point[1]),
                    row.error("expected numbers for x and y, not ", shown(row.text), ".",
                              are_too_many
                                ? " Name the columns in a title line; with decimal commas, split them by semicolons."
                                : ""));
      }

    private:
      void take_columns_in_order(const TableBlock &block)
      {
        if (const TableLine *spoilt = block.spoilt_first_row())
          throw spoilt->error("expected numbers for x and y, not ", shown(spoilt->text), ".");
        places = {{block.first_column(), block.first_column() + 1}};
        width  = places[1] + 1;

        // Other titles may still give the unit.
        titles = find_titles(
          block,
          [&](const Titles &other)
          {
            return other.columns.size() == width &&
                   ((other.line.separator != ' ' && !other.line.is_comment &&
                     other.line.separator == block.rows[0].separator) ||
                    (!other.columns[places[0]].units().empty() && !other.columns[places[1]].units().empty()));
          });
        if (titles && !ColumnTitle(titles->line.text).has_only(""))
          table.warnings.push_back(titles->line.message("the titles do not name x and y, so the two columns are taken "
                                                        "as these, in this order."));
      }

      std::optional<ColumnUnit> unit_of(const std::size_t column) const
      {
        if (!titles || column >= titles->columns.size())
          return std::nullopt;
        const ColumnTitle            &title = titles->columns[column];
        const std::vector<ColumnUnit> found = title.units();
        if (found.size() == 1 && found[0].kind == ColumnUnit::Kind::length && !title.has_factor())
          return found[0];
        if (!found.empty() ||
            (names_x_and_y(*titles) && (!title.has_only("x y " + other_words) || title.has_pair("( /", "in"))))
          table.warnings.push_back(titles->line.message("no unit of length is understood in ", shown(title.text), "."));
        return std::nullopt;
      }

      void read_units(const TableBlock &block)
      {
        const std::array<std::optional<ColumnUnit>, 2> own    = {{unit_of(places[0]), unit_of(places[1])}};
        const std::optional<ColumnUnit>                stated = find_stated_unit(block, "x y and " + other_words);
        for (const unsigned int d : {0, 1})
        {
          // In "x, y (mm)" the unit is that of both.
          std::optional<ColumnUnit> unit = own[d] ? own[d] : (own[1 - d] ? own[1 - d] : stated);
          if (unit && unit->kind != ColumnUnit::Kind::length)
            unit.reset();
          if (d == 0 && (!unit || !units.are_physical()))
            warn_of_unused_unit(block);
          if (unit && units.are_physical())
            sizes[d] = unit->size;
          table.reading +=
            concatenate(d == 0 ? "x" : ", y", " in ", unit && units.are_physical() ? unit->name : "the file's unit",
                        " from ", name_of_column(places[d], titles));
        }
      }

      void warn_of_unused_unit(const TableBlock &block) const
      {
        for (const TableLine &line : block.heading)
          for (const ColumnUnit &unit : ColumnTitle(line.text).units_in_sentence())
            if (unit.kind == ColumnUnit::Kind::length &&
                (!units.are_physical() || units.from_si(unit.size, Units::Quantity::length) != 1))
              return table.warnings.push_back(
                line.message("this line speaks of ", unit.name, ", but the numbers are taken as they are. ",
                             units.are_physical() ? "Titles such as \"x (" + unit.name + ")\" would convert them."
                                                  : "To convert them, the parameter file needs the subsection Units."));
      }

      void leave_out(const std::size_t column, const TableBlock &block) const
      {
        if (block.counts_rows(column))
          table.reading += concatenate("; column ", column + 1, " counts the rows");
        else
          table.warnings.push_back(
            block.rows[0].message(name_of_column(column, titles), " is neither x nor y, and is left out."));
      }

      const Units          &units;
      OutlineTable         &table;
      std::optional<Titles> titles;

      std::array<std::size_t, 2> places = {};
      std::size_t                width  = 0;

      /// Of the units of x and y in m, or 0 for that of the parameter file.
      std::array<double, 2> sizes = {};
    };
  }

  OutlineTable parse_outline_table(const std::string &text, const std::string &file_name, const Units &units)
  {
    OutlineTable                  table;
    const std::vector<TableBlock> blocks = read_table_blocks(
      text, file_name, "numbers for x and y", [](const TableLine &line) { return can_be_titles(line, names_x_and_y); },
      table.warnings);
    AssertThrow(!blocks.empty(), Error(file_name, ": has no rows of numbers for x and y."));

    const OutlineReader reader(blocks[0], units, table);
    for (const TableBlock &block : blocks)
    {
      if (&block != blocks.data())
        block.reject_captions();
      for (const TableLine &row : block.rows)
        reader.read(row);
    }
    return table;
  }
}
