#include "input/tables/table_heading.h"
#include "input/text.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    using Texts = std::vector<std::string>;

    /// More lines of a heading than these are not looked at, nor are as many words in one.
    constexpr std::size_t most_lines = 200, most_words = 200;

    bool is_only_unit(const std::string &text)
    {
      const ColumnTitle title(text);
      return !title.units().empty() && title.has_only("in");
    }

    /// Puts "Wavelength", "nm" together again.
    Texts with_units_joined(const Texts &pieces)
    {
      Texts titles;
      for (const std::string &piece : pieces)
        if (!titles.empty() && !titles.back().empty() &&
            (piece[0] == '(' || (is_only_unit(piece) && ColumnTitle(titles.back()).units().empty())))
          titles.back() += " " + piece;
        else
          titles.push_back(piece);
      return titles;
    }

    /// Puts the words of the usual names together again, as in "Photon energy" and "Refractive index n".
    Texts with_names_joined(const Texts &words)
    {
      Texts titles;
      for (std::size_t i = 0; i < words.size(); ++i)
      {
        const ColumnTitle word(words[i]), before(i == 0 ? "" : words[i - 1]), title(i == 0 ? "" : titles.back());
        const auto        is = [](const ColumnTitle &one, const char *list)
        { return one.has(list) && one.has_only(list) && one.units().empty(); };

        // "Re n" starts with its part, and "n real" ends with it.
        const char *const parts = "re im real imag imaginary";
        const bool is_open      = is(before, "photon vacuum wave refractive refr dielectric relative angular of in") ||
                             (i > 0 && words[i - 1] == "/") || (is(before, parts) && title.has_only(parts));
        const bool goes_on =
          word.has_only("coef* const* function part of in coordinate position") && word.units().empty();
        const bool ends_name = is(word, parts) && i > 0 && !title.has(parts) &&
                               title.has("n eps* index permittivity") && ColumnTitle(words.back()).has_only(parts);
        const bool is_symbol = (is(word, "n") && title.has("refr*") && !title.has("n")) ||
                               (is(word, "k kappa") && title.has("ext*") && !title.has("k kappa")) ||
                               ((words[i] == "1" || words[i] == "2") && is(before, "eps*")) ||
                               (is(word, "alpha") && title.has("abs*")) ||
                               (is(word, "index") && is(before, "extinction absorption")) ||
                               (word.has("lambda") && is(before, "wavelength"));
        if (i > 0 && (is_open || goes_on || ends_name || is_symbol))
          titles.back() += " " + words[i];
        else
          titles.push_back(words[i]);
      }
      return titles;
    }

    /// The ways in which a line may be meant to split, the most likely first.
    std::vector<Texts> ways_to_split(const TableLine &line)
    {
      std::string text = boost::trim_copy(line.text);
      for (const auto &[typed, meant] : {std::pair("[", "("), {"]", ")"}, {"\uff08", "("}, {"\uff09", ")"}})
        boost::replace_all(text, typed, meant);
      const auto pieces = [](const std::string &whole, const std::string &separator)
      {
        Texts result = split(whole, separator, most_words);
        result.erase(std::remove(result.begin(), result.end(), ""), result.end());
        std::transform(result.begin(), result.end(), result.begin(), unquoted);
        return result;
      };

      if (line.separator != ' ')
        return {line.cells, with_units_joined(line.cells), pieces(text, {line.separator})};
      const Texts words = std::count(text.begin(), text.end(), '"') == 1 ? line.cells : pieces(text, " ");
      return {with_units_joined(pieces(boost::replace_all_copy(text, "  ", "\t"), "\t")),
              with_units_joined(with_names_joined(words)), with_units_joined(words), words};
    }

    Titles as_titles(const Texts &texts, const TableLine &line)
    {
      return {{texts.begin(), texts.end()}, line};
    }

    /// Whether it is a sentence such as "n versus wavelength".
    bool is_prose(const Texts &texts)
    {
      return std::any_of(texts.begin(), texts.end(),
                         [](const std::string &text)
                         {
                           const char *const links = "and vs versus against for from with at the to by on";
                           const ColumnTitle title(text);
                           return title.has(links) && title.has_only(links);
                         });
    }

    /// What the rows ask of their titles.
    struct RowShape
    {
      explicit RowShape(const TableBlock &block)
        : width(block.width())
        , width_with_empty_cells(block.width_with_empty_cells())
        , is_numbered(width > 2 && block.rows.size() > 2 && block.counts_rows(0))
      {
      }

      std::size_t width, width_with_empty_cells;
      bool        is_numbered;
    };

    std::optional<Titles> titles_in(TableLine line, const RowShape &rows, const TitleTest &test)
    {
      // A label, as in "Columns: x y", is no title.
      if (const std::size_t colon = line.text.find(':'); colon != std::string::npos && !line.cells.empty())
        if (const char *const labels = "column columns format fields data";
            ColumnTitle(line.text.substr(0, colon)).has(labels) &&
            ColumnTitle(line.text.substr(0, colon)).has_only(labels))
        {
          line.text.erase(0, colon + 1);
          line.cells[0] = tidy(line.cells[0].substr(line.cells[0].find(':') + 1));
        }

      for (const bool must_match : {true, false})
        for (Texts texts : ways_to_split(line))
        {
          // Some programs give the numbers of the rows no title.
          if (texts.size() + 1 == rows.width && rows.is_numbered && (rows.width > 3 || !line.is_comment))
            texts.insert(texts.begin(), "");
          const bool may_differ = !must_match && (!line.is_comment || texts.size() == rows.width_with_empty_cells);
          if ((texts.size() == rows.width || may_differ) && !is_prose(texts))
            if (Titles titles = as_titles(texts, line); test(titles))
              return titles;
        }
      return std::nullopt;
    }

    /// From lines such as "Column 2: n".
    std::optional<Titles> titles_in_lines(const TableBlock &block, const TitleTest &test)
    {
      Titles titles;
      for (const TableLine &line : block.heading)
      {
        const std::size_t end    = line.text.find_first_of(":=");
        const std::string number = std::to_string(titles.columns.size() + 1), label = line.text.substr(0, end);
        if (end != std::string::npos && label.find(number) != std::string::npos &&
            ColumnTitle(label).has_only("col column " + number))
        {
          titles.columns.emplace_back(tidy(line.text.substr(end + 1)));
          titles.line = line;
        }
      }
      return titles.columns.size() == block.width() && test(titles) ? std::optional(titles) : std::nullopt;
    }

    /// Adds what a line below the titles says about each column.
    void add_line_below(const TableLine &line, Titles &titles)
    {
      if ((line.is_comment && !(titles.line.is_comment && ColumnTitle(line.text).has_only(""))) ||
          (line.separator == ' ' && line.cells.size() != titles.columns.size()))
        return;
      titles.columns.resize(std::max(titles.columns.size(), line.cells.size()), ColumnTitle(""));
      for (std::size_t i = 0; i < line.cells.size(); ++i)
        if (const std::string cell = boost::trim_copy_if(line.cells[i], boost::is_any_of("()[]-=")); !cell.empty())
          titles.columns[i] = ColumnTitle(tidy(titles.columns[i].text + " (" + cell + ")"));
    }
  }

  bool can_be_titles(const TableLine &line, const TitleTest &test)
  {
    const std::vector<Texts> ways = ways_to_split(line);
    return std::any_of(ways.begin(), ways.end(),
                       [&](const Texts &texts) { return !is_prose(texts) && test(as_titles(texts, line)); });
  }

  std::optional<Titles> find_titles(const TableBlock &block, const TitleTest &test)
  {
    const std::vector<TableLine> &lines = block.heading;
    const RowShape                rows(block);
    for (const bool is_comment : {false, true})
      for (std::size_t i = lines.size(); i-- > 0 && i + most_lines >= lines.size();)
        if (auto titles = lines[i].is_comment == is_comment ? titles_in(lines[i], rows, test) : std::nullopt)
        {
          // "nm, n, k" may be the second half of the titles above it.
          if (auto above = i > 0 && !lines[i - 1].is_comment && is_only_unit(lines[i].cells[0])
                             ? titles_in(lines[i - 1], rows, test)
                             : std::nullopt;
              above && above->columns.size() == titles->columns.size())
            std::tie(titles, i) = std::pair(above, i - 1);
          for (std::size_t below = i + 1; below < lines.size(); ++below)
            add_line_below(lines[below], *titles);
          return titles;
        }
    return titles_in_lines(block, test);
  }

  std::optional<ColumnUnit> find_stated_unit(const TableBlock &block, const std::string &allowed)
  {
    for (auto line = block.heading.rbegin(); line != block.heading.rend(); ++line)
      if (const ColumnTitle title(line->text);
          title.units().size() == 1 && title.has_only("unit units in is are all " + allowed))
        return title.units()[0];
    return std::nullopt;
  }

  std::string name_of_column(const std::size_t column, const std::optional<Titles> &titles)
  {
    const bool has_title = titles && column < titles->columns.size() && !titles->columns[column].text.empty();
    return concatenate("column ", column + 1, has_title ? " (" + shown(titles->columns[column].text) + ")" : "");
  }
}
