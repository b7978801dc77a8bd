#include "input/text.h"
#include "material/tables/optical_columns.h"

#include <boost/algorithm/string.hpp>

namespace hime::internal
{
  namespace
  {
    using Meaning = OpticalMeaning;
    using Kind    = ColumnUnit::Kind;

    constexpr const char *advice = "the titles must name the wavelength, n and perhaps k, as in \"Wavelength (nm), n, "
                                   "k\" or \"Energy (eV), eps1, eps2\".";

    const char *name_of(const Meaning meaning)
    {
      return std::array{"", "", "n", "k", "eps1", "eps2", "the absorption coefficient"}[static_cast<int>(meaning)];
    }

    std::string name_of_axis(const std::optional<ColumnUnit> &unit)
    {
      if (!unit)
        return "wavelength in the file's unit";
      return concatenate(std::array{"wavelength", "energy", "frequency", "angular frequency", "wavenumber",
                                    "angular wavenumber"}[static_cast<int>(unit->kind)],
                         " in ", unit->name);
    }

    bool names_axis_and_values(const Titles &titles)
    {
      const std::vector<Meaning> meanings = meanings_of(titles.columns);
      const auto                 axis     = std::find(meanings.begin(), meanings.end(), Meaning::axis);
      const auto                 value =
        std::find_if(meanings.begin(), meanings.end(), [](const Meaning each) { return each > Meaning::axis; });
      if (axis == meanings.end() || value == meanings.end())
        return false;

      // A comment may be a sentence that happens to hold these words. Then they are not in the usual order, or not
      // alone.
      const auto is_short = [](const ColumnTitle &title)
      { return split(title.text.substr(0, title.text.find('(')), " ").size() <= 2; };
      const bool is_usual = axis == meanings.begin() && (value == axis + 1 || meanings.size() > 3);
      return !titles.line.is_comment || is_usual ||
             (std::all_of(titles.columns.begin(), titles.columns.end(), is_short) &&
              (meanings.size() > 3 || std::count(meanings.begin() + 1, meanings.end(), Meaning::unknown) == 0));
    }

    class ColumnFinder
    {
    public:
      ColumnFinder(const TableBlock &block, std::optional<Titles> titles, std::vector<Meaning> meanings,
                   const Units &units, std::vector<std::string> &warnings)
        : block(block)
        , titles(std::move(titles))
        , meanings(std::move(meanings))
        , line(this->titles ? this->titles->line : block.rows[0])
        , units(units)
        , warnings(warnings)
      {
      }

      OpticalColumns find()
      {
        OpticalColumns    columns;
        const std::size_t axis = choose_axis();
        columns.width          = meanings.size();
        columns.has_titles     = titles.has_value();
        columns.axis_unit      = unit_of_axis(axis);
        columns.reading        = concatenate(name_of_axis(columns.axis_unit), " from ", name_of_column(axis, titles));

        std::vector<bool> is_used(meanings.size());
        is_used[axis] = true;
        for (const std::size_t place : choose_values())
        {
          OpticalColumn &column =
            columns.values.emplace_back(OpticalColumn{meanings[place], place, own_axis(place, axis)});
          is_used[place] = is_used[column.axis] = true;
          if (column.meaning != Meaning::n)
            reject_factor(place);
          columns.reading += concatenate(", ", name_of(column.meaning));
          if (column.meaning == Meaning::absorption_coefficient)
          {
            const ColumnUnit unit = unit_of_absorption(place);
            column.unit           = unit.size;
            columns.reading += " in " + unit.name;
          }
          columns.reading += " from " + name_of_column(place, titles);
          if (column.axis != axis)
            columns.reading += concatenate(" over column ", column.axis + 1);
        }

        for (std::size_t place = 0; place < meanings.size(); ++place)
          if (!is_used[place] && block.has_numbers_in(place))
            leave_out(place, columns);
        return columns;
      }

    private:
      const ColumnTitle &title(const std::size_t place) const
      {
        static const ColumnTitle none("");
        return titles ? titles->columns[place] : none;
      }

      std::optional<std::size_t> first(const Meaning meaning) const
      {
        // A title above an empty column counts only if there is no other.
        std::optional<std::size_t> found;
        for (std::size_t place = meanings.size(); place-- > 0;)
          if (meanings[place] == meaning && (!found || block.has_numbers_in(place)))
            found = place;
        return found;
      }

      /// A wavelength or an energy comes before the other kinds.
      std::size_t choose_axis() const
      {
        for (std::size_t place = 0; place < meanings.size(); ++place)
          if (const std::vector<ColumnUnit> found = title(place).units();
              meanings[place] == Meaning::axis &&
              (found.empty() ? title(place).has(OpticalWords::wavelength) && !title(place).has("num*")
                             : found.back().kind <= Kind::energy))
            return place;
        const auto other = first(Meaning::axis);
        AssertThrow(other, line.error(advice));
        return other.value_or(0);
      }

      /// In "wl, n, wl, k" each has its own.
      std::size_t own_axis(const std::size_t place, const std::size_t axis) const
      {
        for (std::size_t other = place; other-- > axis;)
          if (meanings[other] == Meaning::axis && title(other).units() == title(axis).units() &&
              block.has_numbers_in(other))
            return other;
        return axis;
      }

      /// n and k come before the other forms.
      std::vector<std::size_t> choose_values() const
      {
        const auto n = first(Meaning::n), k = first(Meaning::k), eps1 = first(Meaning::eps1),
                   eps2 = first(Meaning::eps2), absorption = first(Meaning::absorption_coefficient);
        const bool takes_permittivity = (eps1 && eps2 && !(n && k)) || (!n && !k && !absorption);
        const auto real               = takes_permittivity || !n ? eps1 : n,
                   imaginary          = takes_permittivity ? eps2 : (k ? k : (absorption ? absorption : eps2));

        std::vector<std::size_t> places;
        for (const auto &place : {real, imaginary})
          if (place)
            places.push_back(*place);
        return places;
      }

      void reject_factor(const std::size_t place) const
      {
        AssertThrow(!title(place).has_factor(),
                    line.error(shown(title(place).text),
                               " has a factor; multiply it into the numbers, and take it out of the title."));
      }

      ColumnUnit unit_of_absorption(const std::size_t place) const
      {
        // "alpha/cm" is per cm too.
        const std::vector<ColumnUnit> found = title(place).units();
        const bool is_per_length = found.size() == 1 && found[0].kind == Kind::length && title(place).has("/");
        AssertThrow(
          (is_per_length || (found.size() == 1 && found[0].kind == Kind::wavenumber)) && !title(place).has("db"),
          line.error(shown(title(place).text),
                     " needs a unit, as in \"alpha (1/cm)\". If it is the extinction coefficient, call it k."));
        AssertThrow(units.are_physical(),
                    line.error(shown(title(place).text),
                               " has a unit, so the parameter file needs the subsection Units, with a Length."));
        return is_per_length ? ColumnUnit{Kind::wavenumber, 1 / found[0].size, "1/" + found[0].name} : found[0];
      }

      /// The unit in the title of the axis, or else in a line of its own.
      std::optional<ColumnUnit> typed_unit(const ColumnTitle &axis) const
      {
        const std::vector<ColumnUnit> found = axis.units();
        if (found.size() > 1)
          warnings.push_back(line.message(shown(axis.text), " has several units; ", found.back().name, " is taken."));
        if (!found.empty())
          return found.back();

        const std::string words =
          concatenate(OpticalWords::wavelength, ' ', OpticalWords::other_axes, " vacuum vac air photon number");
        if (auto stated = find_stated_unit(block, words))
          return stated;

        // The database's own tables call it wl.
        if (same_name(axis.text, "wl") && !line.is_comment)
          return ColumnUnit{Kind::length, 1e-6, "um"};
        if (axis.has("(") && !axis.has_only(words))
          warnings.push_back(
            line.message("no unit is understood in ", shown(axis.text), ", so that of the parameter file is taken."));
        return std::nullopt;
      }

      std::optional<ColumnUnit> unit_of_axis(const std::size_t place) const
      {
        reject_factor(place);
        const ColumnTitle        &axis          = title(place);
        std::optional<ColumnUnit> unit          = typed_unit(axis);
        const bool                is_wavenumber = axis.has("wavenum* wn") || axis.has_pair("wave", "num*");
        if (unit && unit->kind == Kind::length && is_wavenumber && axis.has("/"))
          unit = {Kind::wavenumber, 1 / unit->size, "1/" + unit->name};
        if (unit && unit->kind == Kind::frequency && axis.has("omega angular"))
        {
          AssertThrow(!boost::ends_with(unit->name, "Hz"),
                      line.error(shown(axis.text),
                                 " may count cycles or radians; write \"Frequency (THz)\" or \"omega (rad/s)\"."));
          unit->kind = Kind::angular_frequency;
        }
        AssertThrow((unit && unit->kind != Kind::length) || axis.has("wavelength*") ||
                      !(is_wavenumber || axis.has(OpticalWords::other_axes) || axis.has_only("e f")) ||
                      axis.text.empty() || (unit && axis.has_only("")),
                    line.error(shown(axis.text), " needs its unit, such as eV, THz or 1/cm."));

        if (unit && !units.are_physical())
        {
          AssertThrow(
            unit->kind == Kind::length && (!titles || line.is_comment),
            line.error(
              "the wavelengths have a unit, so the parameter file needs the subsection Units, with a Length."));
          unit.reset();
        }
        if (!unit)
          warn_of_unused_unit();
        return unit;
      }

      void warn_of_unused_unit() const
      {
        for (const TableLine &caption : block.heading)
          for (const ColumnUnit &unit : ColumnTitle(caption.text).units_in_sentence())
            if (unit.kind != Kind::length || !units.are_physical() ||
                units.from_si(unit.size, Units::Quantity::length) != 1)
              return warnings.push_back(
                caption.message("this line speaks of ", unit.name,
                                ", but the numbers are taken as wavelengths in the unit of the parameter file. ",
                                units.are_physical() ? "A unit in the column's title would convert them."
                                                     : "To convert them, it needs the subsection Units."));
      }

      void leave_out(const std::size_t place, OpticalColumns &columns) const
      {
        const bool is_repeat = std::any_of(columns.values.begin(), columns.values.end(),
                                           [&](const OpticalColumn &used) { return used.meaning == meanings[place]; });
        if (meanings[place] == Meaning::unknown && block.counts_rows(place))
          columns.reading += concatenate("; column ", place + 1, " counts the rows");
        else if (meanings[place] != Meaning::unknown && !is_repeat)
          columns.reading += concatenate("; ", name_of_column(place, titles), " is not needed");
        else
          warnings.push_back(
            line.message(name_of_column(place, titles),
                         is_repeat ? concatenate(" is a second ", name_of(meanings[place])) : " is not understood",
                         ", and is left out.",
                         columns.values.size() == 1 && columns.values[0].meaning != Meaning::k
                           ? " The material gets no loss; if the column is k, call it k."
                           : ""));
      }

      const TableBlock           &block;
      const std::optional<Titles> titles;
      const std::vector<Meaning>  meanings;
      const TableLine            &line;
      const Units                &units;
      std::vector<std::string>   &warnings;
    };

    /// Whether the files of an ellipsometer, or a caption, say that the two parts are those of the permittivity.
    bool states_permittivity(const TableBlock &block)
    {
      return std::any_of(block.heading.begin(), block.heading.end(),
                         [](const TableLine &line)
                         {
                           const ColumnTitle title(line.text);
                           return title.has("e eps*") && title.has("2 im imag* ''") &&
                                  title.has_only("e eps* 2 re im real imag* ' '' and") && title.units().empty();
                         });
    }
  }

  bool names_optical_columns(const TableLine &line)
  {
    return can_be_titles(line, names_axis_and_values);
  }

  std::optional<OpticalColumns> titled_optical_columns(const TableBlock &block, const Units &units,
                                                       std::vector<std::string> &warnings)
  {
    const std::size_t width = block.width();
    const auto        fits  = [&](const Titles &titles)
    {
      // Words that neither match the columns nor all mean something are a caption.
      const std::vector<Meaning> meanings = meanings_of(titles.columns);
      return names_axis_and_values(titles) &&
             (titles.line.separator != ' ' || meanings.size() == width ||
              (meanings.size() > width &&
               std::count(meanings.begin(), meanings.begin() + width, Meaning::unknown) == 0));
    };
    const std::optional<Titles> titles = find_titles(block, fits);
    if (!titles)
      return std::nullopt;

    std::vector<Meaning> meanings = meanings_of(titles->columns);
    // An N may be the number of the row.
    for (std::size_t i = 0; i < meanings.size(); ++i)
      if (meanings[i] == Meaning::n && std::count(meanings.begin(), meanings.end(), Meaning::n) > 1 &&
          block.counts_rows(i))
        meanings[i] = Meaning::unknown;
    if (titles->line.is_comment && meanings == std::vector{Meaning::axis, Meaning::n, Meaning::unknown} &&
        !titles->columns[2].has(OpticalWords::uncertainty))
    {
      meanings[2] = Meaning::k;
      warnings.push_back(
        titles->line.message(name_of_column(2, titles), " is not understood, and is taken as k for its place."));
    }
    return ColumnFinder(block, titles, meanings, units, warnings).find();
  }

  OpticalColumns untitled_optical_columns(const TableBlock &block, const Units &units,
                                          std::vector<std::string> &warnings)
  {
    const bool           is_permittivity = states_permittivity(block);
    const std::size_t    first = block.first_column(), width = block.rows[0].cells.size();
    std::vector<Meaning> meanings(first, Meaning::unknown);
    meanings.insert(meanings.end(), {Meaning::axis, is_permittivity ? Meaning::eps1 : Meaning::n});
    if (width > first + 2)
      meanings.push_back(is_permittivity ? Meaning::eps2 : Meaning::k);

    if (const TableLine *spoilt = block.spoilt_first_row())
      warnings.push_back(spoilt->message(shown(spoilt->text), " is taken as a caption, and not as a row."));
    else if (!block.heading.empty())
    {
      const TableLine &last = block.heading.back();
      AssertThrow(last.is_comment || last.cells.size() != width || last.separator != block.rows[0].separator ||
                    is_permittivity || ColumnTitle(last.text).has_only("unit* in wavelength* energ* photon"),
                  last.error(advice));
    }

    // Titles that name only the axis still give its unit.
    const std::optional<Titles> titles = find_titles(
      block,
      [&](const Titles &other)
      {
        return other.columns.size() == meanings.size() && meanings_of(other.columns)[first] == Meaning::axis &&
               other.columns[first].has_only(concatenate(OpticalWords::wavelength, ' ', OpticalWords::other_axes,
                                                         " e f in photon vacuum number")) &&
               !ColumnTitle(other.line.text).has_only("unit* in wavelength* energ* photon");
      });
    const auto speaks_of_others = [](const TableLine &line)
    { return ColumnTitle(line.text).has(concatenate(OpticalWords::permittivity, " alpha psi")); };
    const auto doubt = std::find_if(block.heading.begin(), block.heading.end(), speaks_of_others);
    if (!is_permittivity && (titles || doubt != block.heading.end()))
      warnings.push_back(
        (titles ? titles->line : *doubt)
          .message("this line does not name n and k, but the columns are taken as these, for their order. "
                   "Titles such as \"eps1\" and \"eps2\" would say otherwise."));

    OpticalColumns columns = ColumnFinder(block, titles, meanings, units, warnings).find();
    columns.has_titles     = false;
    return columns;
  }
}
