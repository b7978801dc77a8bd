#include "input/text.h"
#include "output/csv_file.h"
#include "simulation/sweep/sweep_tables.h"

#include <boost/algorithm/string.hpp>

#include <iomanip>
#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// With a comma after each.
    std::string leading_cells(const std::vector<std::string> &texts)
    {
      std::string cells;
      for (const std::string &text : texts)
        cells += as_cell(text) + ",";
      return cells;
    }

    /// It starts with the titles of the first rows that it gets.
    class StackedTable
    {
    public:
      StackedTable(std::filesystem::path path, const std::vector<std::string> &keys)
        : path(std::move(path))
        , leading_titles(leading_cells(keys))
      {
      }

      /// Returns whether rows with these titles fit into it.
      bool takes(const std::string &other_titles)
      {
        if (!stream.is_open())
        {
          titles = other_titles;
          stream.open(path);
          stream << leading_titles << titles << '\n';
        }
        return other_titles == titles;
      }

      void add(const SweepPlan::Case &run, const std::string &row)
      {
        stream << leading_cells(run.values) << row << '\n';
      }

      void close(std::ostream &progress)
      {
        if (titles.empty())
          return;
        require_written(stream.flush(), path);
        progress << "Wrote " << path.string() << std::endl;
      }

    private:
      const std::filesystem::path path;
      const std::string           leading_titles;
      std::string                 titles;
      std::ofstream               stream;
    };

    /// Whether the titles after the first are those of an emission spectrum.
    bool is_emission(const std::string &titles)
    {
      std::string rest = titles;
      for (const char axis : {'x', 'y', 'z'})
        for (const char *side : {",lower_", ",upper_"})
          boost::erase_first(rest, concatenate(side, axis));
      return rest.empty() && !titles.empty();
    }

    /// The energy under a whole emission spectrum by the trapezoidal rule, and then that of each side.
    std::string energies_under(const std::vector<std::string> &rows)
    {
      std::map<double, std::vector<double>> spectrum;
      for (const std::string &row : rows)
      {
        std::vector<double> cells;
        for (const std::string &cell : split(row, ","))
          cells.push_back(to_number(cell).value_or(NAN));
        spectrum[cells.at(0)] = cells;
      }

      std::vector<double> energies(spectrum.begin()->second.size());
      for (auto lower = spectrum.begin(), upper = std::next(lower); upper != spectrum.end(); lower = upper++)
        for (std::size_t side = 1; side < energies.size(); ++side)
          energies[side] += (upper->first - lower->first) * (lower->second.at(side) + upper->second.at(side)) / 2;

      std::string cells = concatenate(std::setprecision(12), std::accumulate(energies.begin(), energies.end(), 0.));
      for (std::size_t side = 1; side < energies.size(); ++side)
        cells += concatenate(std::setprecision(12), ',', energies[side]);
      return cells;
    }
  }

  void gather_tables(const std::filesystem::path &folder, const std::vector<std::string> &keys,
                     const std::vector<SweepPlan::Case> &runs, const std::vector<std::string> &monitors,
                     std::ostream &progress, std::ostream &warnings)
  {
    for (const std::string &monitor : monitors)
    {
      StackedTable all(folder / (monitor + ".csv"), keys), last(folder / (monitor + ".last.csv"), keys),
        energies(folder / (monitor + ".energy.csv"), keys);
      for (const SweepPlan::Case &run : runs)
      {
        std::ifstream table(folder / run.name / (monitor + ".csv"));
        std::string   titles;
        if (!std::getline(table, titles))
          continue;
        if (!all.takes(titles))
        {
          warnings << "Warning: Monitors/" << monitor << " has other columns in " << run.name
                   << ", which is left out of its table." << std::endl;
          continue;
        }

        std::vector<std::string> rows;
        for (std::string row; std::getline(table, row);)
        {
          all.add(run, row);
          rows.push_back(row);
        }
        if (boost::starts_with(titles, "t,") && !boost::starts_with(titles, "t,point,") && !rows.empty() &&
            last.takes(titles))
          last.add(run, rows.back());

        const std::string sides = titles.substr(std::min(titles.find(','), titles.size()));
        if (is_emission(sides) && rows.size() > 1 &&
            energies.takes("energy" + boost::replace_all_copy(sides, ",", ",energy_")))
          energies.add(run, energies_under(rows));
      }
      all.close(progress);
      last.close(progress);
      energies.close(progress);
    }
  }
}
