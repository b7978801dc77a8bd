#include "base/table.h"
#include "base/text.h"
#include "base/unit_names.h"
#include "material/optical_constants.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    /// The words and the units of a title.
    std::vector<std::string> words_of(const std::string &title)
    {
      std::vector<std::string> words;
      boost::split(words, title, boost::is_any_of(" ()[]/_,#"), boost::token_compress_on);
      words.erase(std::remove(words.begin(), words.end(), ""), words.end());
      return words;
    }

    bool has_word(const std::string &title, const std::vector<std::string> &wanted)
    {
      const std::vector<std::string> words = words_of(title);
      return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end(), same_name) != words.end();
    }

    class OpticalCsvReader
    {
    public:
      explicit OpticalCsvReader(const Units &units)
        : units(units)
      {
      }

      void read(const TableLine &line)
      {
        // A caption may hold numbers too.
        const bool has_begun = n_titles > 0 || !n.empty();
        if (std::any_of(line.cells.begin(), has_begun ? line.cells.end() : line.cells.begin() + 1, number_in))
          return read_values(line);
        if (read_titles(line))
          return;

        AssertThrow(n.empty() && k.empty(), line.error("expected numbers, not ", shown(line.text), "."));
        if (n_titles > 0 && places[0] < line.cells.size())
          read_unit(line, line.cells[places[0]]);
        else if (n_titles == 0)
          unknown_titles = line.cells.size() > 1 && line.text[0] != '#' ? std::optional(line) : std::nullopt;
      }

      OpticalConstants result() const { return {OpticalCurve::from_table(n), OpticalCurve::from_table(k)}; }

    private:
      static constexpr std::size_t none = -1;

      /// Returns whether the line names the wavelength, and n or k.
      bool read_titles(const TableLine &line)
      {
        const std::array<std::vector<std::string>, 3> names = {
          {{"wavelength", "wavelengths", "wl", "lambda", "\u03bb", "energy", "eV", "nm", "um", "\u00b5m", "\u03bcm"},
           {"n", "index"},
           {"k", "kappa", "\u03ba", "extinction"}}};

        std::array<std::size_t, 3> found = {{none, none, none}};
        for (std::size_t place = 0; place < line.cells.size(); ++place)
          for (const int column : {0, 2, 1})
            if (has_word(line.cells[place], names[column]))
            {
              found[column] = std::min(found[column], place);
              break;
            }
        if (found[0] == none || (found[1] == none && found[2] == none))
          return false;

        places   = found;
        n_titles = line.cells.size();

        // The database's own tables call it wl.
        const std::string &title = line.cells[places[0]];
        is_energy                = has_word(title, {"energy"});
        unit                     = 1;
        read_unit(line, same_name(title, "wl") ? "um" : (is_energy ? "eV" : title));
        AssertThrow(!is_energy || has_word(title, {"eV"}),
                    line.error("an energy must be in eV, and its title must say so."));
        return true;
      }

      void read_unit(const TableLine &line, const std::string &title)
      {
        constexpr double metres_times_eV = 1.239841984e-6;
        for (const std::string &word : words_of(title))
          for (const std::string &name : {word, boost::trim_right_copy_if(word, boost::is_any_of("s"))})
            if (const auto size = same_name(name, "eV") ? metres_times_eV : size_of_unit(name, Units::Quantity::length))
            {
              AssertThrow(
                units.are_physical(),
                line.error(
                  "the wavelengths have a unit, so the parameter file needs the subsection Units, with a Length."));
              unit      = units.from_si(*size, Units::Quantity::length);
              is_energy = same_name(name, "eV");
            }
      }

      void read_values(const TableLine &line)
      {
        AssertThrow(n_titles > 0 || !unknown_titles || unknown_titles->cells.size() != line.cells.size(),
                    unknown_titles.value_or(line).error("the titles must name the wavelength, n and perhaps k."));
        const std::vector<std::string> &cells = line.cells;
        if (n_titles == 0 && n.empty())
          n_untitled = cells.size();
        AssertThrow(n_titles > 0 ? cells.size() <= n_titles : cells.size() == n_untitled && n_untitled <= 3,
                    line.error("expected the wavelength, n and perhaps k, not ", shown(line.text),
                               ". Name the columns in a title line; with decimal commas, split them by semicolons."));

        // A cell may be empty where only one of n and k was measured.
        std::array<std::optional<double>, 3> values;
        for (std::size_t column = 0; column < 3; ++column)
          if (places[column] < cells.size() && !cells[places[column]].empty())
          {
            values[column] = number_in(cells[places[column]]);
            AssertThrow(values[column], line.error(shown(cells[places[column]]), " is not a number."));
          }
        const double first = values[0].value_or(0), wavelength = is_energy ? unit / first : unit * first;
        AssertThrow((values[1] || values[2]) &&
                      OpticalCurve::can_hold(wavelength, std::hypot(values[1].value_or(0), values[2].value_or(0))),
                    line.error("expected a positive wavelength with n or k, not ", shown(line.text), "."));
        for (const auto &[table, value] : {std::pair(&n, values[1]), {&k, values[2]}})
          if (value)
            table->emplace(wavelength, *value);
      }

      const Units units;

      /// Of the wavelength, n and k.
      std::array<std::size_t, 3> places   = {{0, 1, 2}};
      std::size_t                n_titles = 0, n_untitled = 0;
      std::optional<TableLine>   unknown_titles;

      double unit      = 1;
      bool   is_energy = false;

      std::map<double, double> n, k;
    };
  }

  OpticalConstants parse_optical_csv(const std::string &text, const std::string &file_name, const Units &units)
  {
    OpticalCsvReader reader(units);
    for_each_table_line(text, file_name, [&](const TableLine &line) { reader.read(line); });
    return reader.result();
  }
}
