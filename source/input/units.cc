#include <hime/base/section.h>

#include "input/quantities.h"
#include "input/text.h"
#include "input/unit_names.h"

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <map>

namespace hime
{
  using namespace internal;
  using Quantity = Units::Quantity;

  namespace
  {
    namespace SI
    {
      constexpr double c = 299792458, epsilon_0 = 8.8541878128e-12, hbar = 1.054571817e-34;
      constexpr double debye = 1e-21 / c, charge = 1.602176634e-19;
    }

    using UnitSizes = std::map<std::string, double>;

    /// Each unit of `units` to a power, spelt in all the usual ways.
    UnitSizes powers_of(const UnitSizes &units, const int power, const std::string &numerator = "")
    {
      const std::string exponent = std::abs(power) == 1 ? "" : std::to_string(std::abs(power));
      UnitSizes         result;
      for (const auto &[name, size] : units)
        for (const std::string &spelling :
             power > 0 ? std::vector{name + exponent}
                       : std::vector{concatenate(numerator, '/', name, exponent), concatenate(numerator, name, power),
                                     concatenate(numerator.empty() ? "1" : numerator, '/', name, exponent)})
          result[spelling] = std::pow(size, power);
      return result;
    }

    UnitSizes over_lengths(const std::string &unit, const UnitSizes &lengths, const int power)
    {
      UnitSizes result;
      for (const auto &[prefix, factor] :
           UnitSizes{{"", 1}, {"m", 1e-3}, {"k", 1e3}, {"M", 1e6}, {"G", 1e9}, {"T", 1e12}})
        for (const auto &[name, size] : powers_of(lengths, -power, prefix + unit))
          result[name] = factor * size;
      return result;
    }

    UnitSizes units_of(const Quantity quantity)
    {
      const UnitSizes lengths = {{"m", 1},     {"cm", 1e-2},  {"mm", 1e-3},        {"um", 1e-6},     {"micron", 1e-6},
                                 {"nm", 1e-9}, {"pm", 1e-12}, {"angstrom", 1e-10}, {"\u00c5", 1e-10}};
      const UnitSizes times   = {{"s", 1},      {"ms", 1e-3},  {"us", 1e-6}, {"ns", 1e-9},
                                 {"ps", 1e-12}, {"fs", 1e-15}, {"as", 1e-18}};
      switch (quantity)
      {
      case Quantity::length:
        return powers_of(lengths, 1);
      case Quantity::time:
        return powers_of(times, 1);
      case Quantity::rate:
        return powers_of(times, -1);
      case Quantity::area:
        return powers_of(lengths, 2);
      case Quantity::density:
        return powers_of(lengths, -3);
      case Quantity::field:
        return over_lengths("V", lengths, 1);
      case Quantity::intensity:
        return over_lengths("W", lengths, 2);
      case Quantity::fluence:
      {
        UnitSizes sizes = over_lengths("J", lengths, 2);
        for (const auto &[name, size] : powers_of(lengths, -2, "uJ"))
          sizes[name] = 1e-6 * size;
        return sizes;
      }
      case Quantity::nonlinear_index:
      {
        UnitSizes sizes;
        for (const auto &[area, size] : powers_of(lengths, 2))
          for (const auto &[power, watts] : UnitSizes{{"W", 1}, {"kW", 1e3}, {"MW", 1e6}, {"GW", 1e9}, {"TW", 1e12}})
            sizes[concatenate(area, '/', power)] = sizes[concatenate(area, power, "-1")] = size / watts;
        return sizes;
      }
      case Quantity::magnetic_field:
        return over_lengths("A", lengths, 1);
      case Quantity::frequency:
      {
        UnitSizes sizes = powers_of(times, -1);
        sizes.insert({{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}, {"THz", 1e12}, {"PHz", 1e15}});
        return sizes;
      }
      default:
        return {{"D", SI::debye}, {"debye", SI::debye}, {"Cm", 1}, {"enm", 1e-9 * SI::charge}};
      }
    }

    /// The spellings of a quantity's units, and the same in lower case, with no size where two then look alike.
    struct UnitSpellings
    {
      UnitSizes                                    exact;
      std::map<std::string, std::optional<double>> in_any_case;
    };

    const UnitSpellings &spellings_of(const Quantity quantity)
    {
      static const auto all = []
      {
        std::array<UnitSpellings, static_cast<int>(Quantity::nonlinear_index) + 1> result;
        for (std::size_t i = 0; i < result.size(); ++i)
        {
          result[i].exact = units_of(static_cast<Quantity>(i));
          for (const auto &[name, size] : result[i].exact)
            if (const auto [place, is_new] = result[i].in_any_case.emplace(folded(name), size); !is_new)
              place->second.reset();
        }
        return result;
      }();
      return all[static_cast<int>(quantity)];
    }

    /// "nm" for "Nanometres", and so on.
    std::string abbreviated(std::string name)
    {
      for (const auto &[word, symbol] : {std::pair("microns", "um"),
                                         {"angstroms", "angstrom"},
                                         {"\u00e5ngstr\u00f6m", "angstrom"},
                                         {"\u00c5ngstr\u00f6m", "angstrom"},
                                         {"meters", "m"},
                                         {"metres", "m"},
                                         {"meter", "m"},
                                         {"metre", "m"},
                                         {"seconds", "s"},
                                         {"second", "s"},
                                         {"sec", "s"},
                                         {"volts", "V"},
                                         {"volt", "V"},
                                         {"hertz", "Hz"},
                                         {"per", "/"},
                                         {"atto", "a"},
                                         {"femto", "f"},
                                         {"pico", "p"},
                                         {"nano", "n"},
                                         {"microm", "um"},
                                         {"micros", "us"},
                                         {"milli", "m"},
                                         {"centi", "c"},
                                         {"kilo", "k"},
                                         {"mega", "M"},
                                         {"giga", "G"},
                                         {"tera", "T"}})
        boost::ireplace_all(name, word, symbol, std::locale::classic());
      return name;
    }

    double read_unit(const Entry &entry, const Quantity quantity)
    {
      const auto size = size_of_unit(entry.value, quantity);
      AssertThrow(
        size, entry.error(shown(entry.value), " is no unit that fits here; try ", examples_of_units(quantity), "."));
      return *size;
    }
  }

  std::optional<double> internal::size_of_unit(const std::string &name, const Quantity quantity)
  {
    std::string plain = name;
    for (const auto &[typed, meant] : {std::pair("\u00b5", "u"),
                                       {"\u03bc", "u"},
                                       {"\u00b2", "2"},
                                       {"\u00b3", "3"},
                                       {"\u00b9", "1"},
                                       {"\u207b", "-"},
                                       {"\u212b", "\u00c5"},
                                       {"^", ""},
                                       {"*", ""},
                                       {" ", ""}})
      boost::replace_all(plain, typed, meant);

    // Letter case counts only where it tells milli from mega.
    const UnitSpellings &units = spellings_of(quantity);
    if (units.exact.count(plain) == 0 && plain.size() > 2)
      plain = abbreviated(plain);
    if (const auto exact = units.exact.find(plain); exact != units.exact.end())
      return exact->second;
    const auto found = units.in_any_case.find(folded(plain));
    return found == units.in_any_case.end() ? std::nullopt : found->second;
  }

  const char *internal::examples_of_units(const Quantity quantity)
  {
    return std::array{"nm, um or m",      "fs, ps or s",      "/ns or /s",      "nm^2 or cm^2", "nm^-3 or cm^-3",
                      "V/m or kV/cm",     "W/m^2 or MW/cm^2", "D, e nm or C m", "A/m",          "THz or /ps",
                      "J/m^2 or mJ/cm^2", "m^2/W or cm^2/GW"}[static_cast<int>(quantity)];
  }

  void Units::declare_parameters(Section &section)
  {
    section.declare("Length", "", "Such as nm or um. Without it c = eps0 = mu0 = hbar = 1, and no number has a unit.");
    section.declare("Time", "", "Such as fs or ps; fs if left out. Frequencies are in cycles per that time.");
    section.declare("Field", "", "The unit of E, and of P / eps0, such as V/um or kV/cm; V/m if left out.");
  }

  Units::Units(const Section &section)
  {
    if (section["Length"].value.empty())
    {
      AssertThrow(section["Time"].value.empty() && section["Field"].value.empty(),
                  section["Length"].error("is missing; the other units need it."));
      return;
    }
    physical = true;
    length   = read_unit(section["Length"], Quantity::length);
    time     = section["Time"].value.empty() ? 1e-15 : read_unit(section["Time"], Quantity::time);
    field    = section["Field"].value.empty() ? 1 : read_unit(section["Field"], Quantity::field);
  }

  double Units::speed_of_light() const
  {
    return physical ? SI::c * time / length : 1;
  }

  double Units::energy() const
  {
    return physical ? SI::epsilon_0 * field * field * std::pow(length, 3) : 1;
  }

  double Units::hbar() const
  {
    return physical ? SI::hbar / (energy() * time) : 1;
  }

  double Units::from_si(const double size, const Quantity quantity) const
  {
    const double displacement = SI::epsilon_0 * field;
    return size / std::array{length,
                             time,
                             1 / time,
                             length * length,
                             std::pow(length, -3),
                             field,
                             energy() / (time * length * length),
                             displacement * std::pow(length, 3),
                             displacement * length / time,
                             1 / time,
                             energy() / (length * length),
                             time * length * length / energy()}[static_cast<int>(quantity)];
  }

  double Units::usual(const Quantity quantity) const
  {
    if (!physical || quantity < Quantity::intensity || quantity == Quantity::frequency)
      return 1;
    if (quantity == Quantity::intensity || quantity == Quantity::fluence)
      return from_si(1e4, quantity);
    if (quantity == Quantity::nonlinear_index)
      return from_si(1e-4, quantity);
    return from_si(quantity == Quantity::dipole_moment ? SI::debye : 1, quantity);
  }

  double Units::read(const Entry &entry, const Quantity quantity) const
  {
    // This keeps the round-off of the conversion, on which the checkpoints of such runs rest.
    Entry untagged    = entry;
    untagged.quantity = std::nullopt;
    return read_quantity(untagged, *this, quantity);
  }
}
