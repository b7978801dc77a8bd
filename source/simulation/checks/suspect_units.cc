#include "input/parameters/parameter_file.h"
#include "input/text.h"
#include "input/unit_names.h"
#include "simulation/checks/suspect_units.h"

#include <map>

namespace hime::internal
{
  namespace
  {

    using Interval = std::array<double, 2>;

    constexpr double infinity = std::numeric_limits<double>::infinity();

    /// An entry is suspect if a number lies outside what is `possible`, and would be `usual` in one of the other units.
    /// Both intervals are in the units of the file.
    struct Expectation
    {
      Units::Quantity           quantity;
      Interval                  possible, usual;
      std::vector<const char *> other_units;
      std::string               standard;

      /// For a band, of which one end may be far out: only if all numbers are.
      bool is_band = false;
    };

    /// The numbers without a unit in a list, whose items may be "a -> b: 3", "0.1: glass" or "400 to 800 by 10".
    std::vector<double> bare_numbers(const Entry &entry, const bool is_band)
    {
      std::vector<double> numbers;
      for (const std::string &item : split(entry.value, ",;:"))
      {
        std::vector<std::string> words = split(folded(item), " ");
        if (words.size() == 5 && words[3] == "by" && to_number(words[4]))
          words.resize(3);
        words.erase(std::remove(words.begin(), words.end(), "to"), words.end());
        if (std::all_of(words.begin(), words.end(), to_number))
          for (const std::string &word : words)
            numbers.push_back(to_number(word).value_or(0));
        else if (is_band)
          return {};
      }
      numbers.erase(std::remove(numbers.begin(), numbers.end(), 0), numbers.end());
      return numbers;
    }

    /// The grid and the domain, as far as they can be read.
    struct Scales
    {
      explicit Scales(const Section &root)
      {
        std::array<std::vector<double>, 2> corners;
        ParameterFile::for_each_slot(root,
                                     [&](const std::string &path, const ParameterFile::Slot &slot)
                                     {
                                       Entry entry            = slot.entry;
                                       entry.quantity         = Units::Quantity::length;
                                       entry.units            = root.units();
                                       const std::string name = folded(path) + "/" + slot.folded_key;
                                       if (name == "discretization/grid spacing" && !entry.value.empty())
                                         spacing = entry.number();
                                       if (name == "domain/lower corner" || name == "domain/upper corner")
                                         corners[name == "domain/lower corner" ? 0 : 1] = entry.numbers(2);
                                     });
        for (std::size_t d = 0; d < std::min(corners[0].size(), corners[1].size()); ++d)
          size = std::max(size, corners[1][d] - corners[0][d]);

        // The spacing that a tolerance gives would share the mistake, so a usual one stands in.
        standard = concatenate("for ", spacing > 0 ? concatenate("a Grid spacing of ", spacing, " and ") : "",
                               "a domain of ", size);
        spacing  = spacing > 0 ? spacing : size / 300;
      }

      double      spacing = 0, size = 0;
      std::string standard;
    };

    /// By the key of an entry.
    std::map<std::string, Expectation> expectations(const Units &units, const Scales &scales)
    {
      const auto in_nature =
        [&](const Units::Quantity quantity, const Interval &si, std::vector<const char *> other_units)
      {
        const double   one   = units.from_si(1, quantity) / units.usual(quantity);
        const Interval range = {{one * si[0], one * si[1]}};
        return Expectation{quantity, range, range, std::move(other_units), "for real atoms"};
      };
      std::map<std::string, Expectation> all = {
        {"Cross section", in_nature(Units::Quantity::area, {{1e-26, 1e-16}}, {"cm^2", "m^2", "nm^2"})},
        {"Density", in_nature(Units::Quantity::density, {{1e12, 1e30}}, {"cm^-3", "m^-3", "nm^-3"})},
        {"Lifetimes", in_nature(Units::Quantity::time, {{1e-17, 1e3}}, {"s"})},
        {"Pump rates", in_nature(Units::Quantity::rate, {{0, 1e16}}, {"/s"})},
        {"Dipole moment", in_nature(Units::Quantity::dipole_moment, {{1e-37, 1e-25}}, {"C m"})}};
      if (!(scales.spacing > 0 && scales.size >= scales.spacing))
        return all;

      const double       h = scales.spacing, c = units.speed_of_light();
      const std::string &standard = scales.standard;
      const Interval     waves = {{h, std::max(1e4 * h, 10 * scales.size)}}, usual_waves = {{5 * h, 2e3 * h}};
      const std::vector<const char *> lengths = {"um", "nm", "m", "mm"};
      for (const char *key : {"Wavelength", "Wavelengths", "Wavelength range"})
        all[key] = {Units::Quantity::length, waves, usual_waves, lengths, standard, true};
      all["Frequencies"]     = {Units::Quantity::frequency,
                                {{c / waves[1], c / waves[0]}},
                                {{c / usual_waves[1], c / usual_waves[0]}},
                                {"THz", "Hz", "GHz", "/fs"},
                                standard,
                                true};
      all["Frequency range"] = all["Frequencies"];
      for (const char *key : {"Radius", "Semi-axes", "Corner radius", "Coatings"})
        all[key] = {
          Units::Quantity::length, {{1e-4 * h, 10 * scales.size}}, {{0.1 * h, scales.size}}, lengths, standard};
      for (const char *key : {"End time", "Interval", "Times", "Rise time", "Time limit", "Duration", "From", "To"})
        all[key] = {Units::Quantity::time, {{1e-6 * h / c, infinity}}, {{0.1 * h / c, 1e8 * h / c}}, {"s"}, standard};
      return all;
    }

    std::optional<std::string> suspicion(const Entry &entry, const Expectation &expected, const Units &units)
    {
      const auto lies_in = [](const double value, const Interval &range)
      { return value >= range[0] && value <= range[1]; };
      const std::vector<double> numbers = bare_numbers(entry, expected.is_band);
      if (expected.is_band && std::any_of(numbers.begin(), numbers.end(),
                                          [&](const double each) { return lies_in(each, expected.possible); }))
        return std::nullopt;

      for (const double number : numbers)
        for (const char *unit : expected.other_units)
          if (const double factor =
                units.from_si(size_of_unit(unit, expected.quantity).value_or(0), expected.quantity) /
                units.usual(expected.quantity);
              !lies_in(number, expected.possible) && lies_in(number * factor, expected.usual))
            return concatenate(entry.origin, ": without a unit, ", number, " is far too ",
                               number < expected.possible[0] ? "small " : "large ", expected.standard,
                               ". If the unit is ", unit, ", write \"", number, ' ', unit, "\".");
      return std::nullopt;
    }
  }

  std::vector<std::string> find_suspect_units(const Section &root)
  {
    const Units &units = root.units();
    if (!units.are_physical())
      return {};

    std::vector<std::string> found;
    try
    {
      const auto all = expectations(units, Scales(root));
      ParameterFile::for_each_slot(root,
                                   [&](const std::string & /*path*/, const ParameterFile::Slot &slot)
                                   {
                                     // A plugin's entry of the same name may measure something else.
                                     const auto expected = all.find(slot.entry.key);
                                     if (expected == all.end() || !slot.declared || found.size() == 10 ||
                                         slot.entry.quantity.value_or(Units::Quantity::dipole_moment) !=
                                           expected->second.quantity)
                                       return;
                                     if (const auto sentence = suspicion(slot.entry, expected->second, units))
                                       found.push_back(*sentence);
                                   });
    }
    catch (const Error &)
    {
      // The reader of that entry reports it.
      return {};
    }
    return found;
  }
}
