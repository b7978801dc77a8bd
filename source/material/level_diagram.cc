// A transition obeys P'' + γ P' + ω² P = κ (N_lower - N_upper) E. At its centre, weak light of speed v loses its
// intensity at the rate κ μ v (N_lower - N_upper) / γ for each length, which is the cross section times the density
// of that difference. The work E · P' lifts one atom for each ħω.
//
// The theorem of fluctuation and dissipation, with the atoms of the upper level as the source, gives the noise of
// spontaneous emission the strength 2ħωκγ N_upper.

#include "input/limits.h"
#include "input/quantities.h"
#include "input/text.h"
#include "input/yes_or_no.h"
#include "material/atom_forces.h"
#include "material/level_diagram.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <boost/algorithm/string.hpp>

#include <set>

namespace hime::internal::LevelDiagram
{
  namespace
  {
    using Quantity = Units::Quantity;

    std::vector<std::string> read_levels(const Entry &entry)
    {
      std::vector<std::string> names;
      for (const Entry &part : entry.parts(","))
      {
        AssertThrow(names.size() < Limits::poles_and_levels,
                    entry.error("has more than the limit of ", Limits::poles_and_levels, " levels."));
        AssertThrow(!part.value.empty() &&
                      std::none_of(names.begin(), names.end(),
                                   [&](const std::string &name) { return same_name(name, part.value); }),
                    entry.error("each level needs a name of its own, unlike ", shown(part.value), "."));
        names.push_back(part.value);
      }
      AssertThrow(names.size() >= 2, entry.error("needs at least two names, split by commas."));
      return names;
    }

    struct Arrow
    {
      unsigned int from, to;
    };

    Arrow read_arrow(const Entry &entry, const std::vector<std::string> &levels)
    {
      const std::string text  = boost::replace_all_copy(entry.value, "\u2192", "->");
      const std::size_t place = text.find("->");
      AssertThrow(place != std::string::npos,
                  entry.error("expected two levels as in \"upper -> lower\", not ", shown(entry.value), "."));
      const auto level = [&](const std::string &name) {
        return Entry{entry.key, tidy(name), entry.origin}.choice(levels);
      };
      const Arrow arrow = {level(text.substr(0, place)), level(text.substr(place + 2))};
      AssertThrow(arrow.from != arrow.to, entry.error(shown(entry.value), " needs two different levels."));
      return arrow;
    }

    double positive(const Entry &entry, const Units &units, const Quantity quantity)
    {
      const double value = units.read(entry, quantity);
      AssertThrow(value > 0, entry.error(shown(entry.value), " must be positive."));
      return value;
    }

    using Rates = std::vector<AtomForces::Pump>;

    /// From a list of lifetimes or of pump rates.
    Rates read_rates(const Entry &list, const Units &units, const Quantity quantity,
                     const std::vector<std::string> &levels)
    {
      Rates                                           rates;
      std::set<std::pair<unsigned int, unsigned int>> seen;
      for (const Entry &item : list.parts(",;"))
      {
        const std::vector<Entry> parts = item.parts(":");
        AssertThrow(parts.size() == 2, item.error("expected \"level -> level: value\", not ", shown(item.value), "."));
        const auto [from, to] = read_arrow(parts[0], levels);
        AssertThrow(seen.emplace(from, to).second, item.error("has ", shown(parts[0].value), " twice."));

        const double rate =
          quantity == Quantity::time ? 1 / positive(parts[1], units, quantity) : units.read(parts[1], quantity);
        AssertThrow(rate >= 0, item.error(shown(item.value), " is negative."));
        rates.push_back({from, to, rate});
      }
      return rates;
    }

    Atoms::Matrix with_rates(Atoms::Matrix alpha, const Rates &rates, const double factor = 1)
    {
      for (const auto &[from, to, rate] : rates)
      {
        alpha[from][from] -= factor * rate;
        alpha[to][from] += factor * rate;
      }
      return alpha;
    }

    /// Where atoms that start in the first level end up in the dark, by implicit steps that outlast all lifetimes.
    std::vector<double> steady_populations(const Atoms::Matrix &decays, const Rates &pumps, const double factor)
    {
      const Atoms::Matrix alpha   = with_rates(decays, pumps, factor);
      const std::size_t   n       = alpha.size();
      double              slowest = std::numeric_limits<double>::infinity();
      for (const std::vector<double> &row : with_rates(decays, pumps))
        for (const double rate : row)
          slowest = rate > 0 ? std::min(slowest, rate) : slowest;

      dealii::LAPACKFullMatrix<double> step(n);
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n; ++j)
          step(i, j) = (i == j ? 1 : 0) - 100 / slowest * alpha[i][j];
      step.compute_lu_factorization();

      dealii::Vector<double> populations(n), before(n);
      populations[0] = 1;
      for (int i = 0; i < 1000 && (before -= populations).linfty_norm() > 1e-16; ++i)
      {
        before = populations;
        step.solve(populations);
        populations /= populations.l1_norm();
      }
      return {populations.begin(), populations.end()};
    }

    /// A factor on the pump, which must not be negative.
    std::function<double(const Point<3> &, double)> read_factor(const Entry &entry, const std::string &variables)
    {
      const Expression formula(entry.value.empty() ? "1" : formula_without_units(entry, variables), variables,
                               entry.origin);
      return [formula, entry, variables](const Point<3> &point, const double time)
      {
        const double factor = formula(point, time);
        AssertThrow(factor >= 0, entry.error("is negative at ",
                                             variables == "t" ? concatenate("t = ", time) : coordinates(point), "."));
        return factor;
      };
    }

    /// Each point starts from the steady state for the pump that it has at t = 0.
    std::vector<std::function<double(const Point<3> &)>> steady_under(const Atoms::Matrix &decays,
                                                                      const AtomForces    &forces)
    {
      // Points side by side often have the same pump.
      const auto latest = std::make_shared<std::pair<double, std::vector<double>>>(-1, std::vector<double>());
      std::vector<std::function<double(const Point<3> &)>> populations;
      for (std::size_t level = 0; level < decays.size(); ++level)
        populations.emplace_back(
          [=, at_start = forces.waveform(0)](const Point<3> &point)
          {
            if (const double factor = at_start * forces.profile(point); factor != latest->first)
              *latest = {factor, steady_populations(decays, forces.pumps, factor)};
            return latest->second[level];
          });
      return populations;
    }

    void read_noise(const Section &section, AtomForces &forces)
    {
      const Entry &seed = section["Noise seed"], &depth = section["Noise depth"];
      if (!says_yes(section["Spontaneous emission"]))
      {
        for (const Entry *entry : {&seed, &depth})
          AssertThrow(entry->value.empty(), entry->error("belongs to Spontaneous emission = yes."));
        forces.lines.clear();
        return;
      }

      const double number = seed.value.empty() ? 0 : seed.number();
      AssertThrow(number >= 0 && number < 1e15 && number == std::floor(number),
                  seed.error("must be a whole number from 0 to 1e15."));
      forces.seed = static_cast<std::uint64_t>(number);
      if (!depth.value.empty())
        forces.depth = depth.positive_number();
    }

    void add_transitions(const Section &section, const LinearMedium &host, const double permeability,
                         const std::vector<std::string> &levels, Atoms &atoms, AtomForces &forces)
    {
      const Units             &units       = section.units();
      const std::vector<Entry> transitions = section["Transitions"].parts(",;");
      AssertThrow(!transitions.empty() && transitions.size() <= Limits::poles_and_levels,
                  section["Transitions"].error("needs 1 to ", Limits::poles_and_levels, " transitions."));
      const bool has_moments = !section["Dipole moment"].value.empty();
      AssertThrow(has_moments == section["Cross section"].value.empty(),
                  section.error("needs either Cross section or Dipole moment."));

      const double density = positive(section["Density"], units, Quantity::density);
      atoms.beta.resize(levels.size(), std::vector<double>(transitions.size()));
      for (std::size_t m = 0; m < transitions.size(); ++m)
      {
        const auto value = [&](const char *key, const Quantity quantity)
        {
          const std::vector<Entry> values = section[key].parts(",;");
          AssertThrow(values.size() == transitions.size(),
                      section[key].error("needs one value for each of the ", transitions.size(),
                                         " transitions, but has ", values.size(), "."));
          return positive(values[m], units, quantity);
        };

        const auto [upper, lower] = read_arrow(transitions[m], levels);
        AssertThrow(
          upper > lower,
          transitions[m].error(shown(transitions[m].value),
                               " goes upwards. Write the upper level first, and list the Levels from the lowest."));
        const double wavelength = value("Wavelength", Quantity::length),
                     linewidth  = value("Linewidth", Quantity::length);
        AssertThrow(linewidth < wavelength, section["Linewidth"].error("must be less than the wavelength."));

        const double omega      = 2 * dealii::numbers::PI * units.speed_of_light() / wavelength,
                     gamma      = omega * linewidth / wavelength;
        const double admittance = std::sqrt(host(omega) / permeability).real();
        const double kappa =
          has_moments
            ? 2 * omega * density * std::pow(value("Dipole moment", Quantity::dipole_moment), 2) / (3 * units.hbar())
            : value("Cross section", Quantity::area) * density * gamma * admittance;

        std::vector<double> &a = atoms.a.emplace_back(levels.size());
        a[lower]               = kappa;
        a[upper]               = -kappa;
        atoms.b0.push_back(omega * omega);
        atoms.b1.push_back(gamma);
        atoms.beta[upper][m] = 1 / (units.hbar() * omega * density);
        atoms.beta[lower][m] = -atoms.beta[upper][m];
        forces.lines.push_back({static_cast<unsigned int>(m), upper, 2 * units.hbar() * omega * kappa * gamma,
                                2 * dealii::numbers::PI / (omega * std::sqrt(std::abs(host(omega)) * permeability))});
      }
    }
  }

  void declare_parameters(Section &section)
  {
    section.declare("Levels", "Their names, from the lowest. N0, N1, ... are the shares of the atoms in them.");
    section.declare("Density", "The atoms in a unit of volume [1/length^3, or as in 1e19 cm^-3].");
    section.declare(
      "Transitions",
      "Those that light drives, such as \"upper -> lower\". The next four entries have a value for each.");
    section.declare("Wavelength", "The centre of the line [length].");
    section.declare("Linewidth", "The full width of the line at half its height, in wavelength [length].");
    section.declare("Cross section", "",
                    "For absorption and stimulated emission, at the centre [length^2, or as in 3e-16 cm^2].");
    section.declare(
      "Dipole moment", "",
      "In place of the cross section, for atoms that point in all directions [debye, or as in 0.1 e nm].");
    section.declare("Lifetimes", "",
                    "Such as \"upper -> lower: 3 ns, lower -> ground: 100 fs\": the inverse rate of each decay, "
                    "spontaneous emission among them [time].");
    section.declare("Pump rates", "",
                    "Such as \"ground -> upper: 1e8 /s\": the rate at which each atom of a level is lifted [1/time].");
    section.declare("Pump profile", "", "An expression in x, y and z, by which the pump rates are multiplied.");
    section.declare("Pump waveform", "", "An expression in t, by which they are multiplied too.");
    section.declare(
      "Initial populations", "steady",
      "steady, for the state to which the pump at t = 0 leads in the dark, or an expression for each level.");
    section.declare(
      "Spontaneous emission", "no",
      "yes, for a noise that makes the light of spontaneous emission, from which a laser starts by itself.");
    section.declare("Noise seed", "", "A whole number, which chooses that noise; 0 if left out.");
    section.declare(
      "Noise depth", "",
      "In 2D: the length along z that the run stands for; half a wavelength in the material if left out [length].");
  }

  std::vector<std::function<double(const Point<3> &)>> read_populations(const Entry &entry)
  {
    std::vector<std::function<double(const Point<3> &)>> populations;
    for (const Expression &expression : entry.expressions("xyzt"))
      populations.emplace_back([expression](const Point<3> &point) { return expression(point, 0); });
    return populations;
  }

  Atoms read(const Section &section, const LinearMedium &host, const double permeability)
  {
    const std::vector<std::string> levels = read_levels(section["Levels"]);

    Atoms      atoms;
    AtomForces forces;
    add_transitions(section, host, permeability, levels, atoms, forces);
    read_noise(section, forces);

    const Atoms::Matrix decays  = with_rates({levels.size(), std::vector<double>(levels.size())},
                                             read_rates(section["Lifetimes"], section.units(), Quantity::time, levels));
    const Entry        &profile = section["Pump profile"], &waveform = section["Pump waveform"];
    forces.pump_rates = section["Pump rates"];
    forces.pumps      = read_rates(forces.pump_rates, section.units(), Quantity::rate, levels);
    forces.profile    = [factor = read_factor(profile, "xyz")](const Point<3> &point) { return factor(point, 0); };
    forces.waveform   = [factor = read_factor(waveform, "t")](const double time) { return factor({}, time); };
    for (const Entry *entry : {&profile, &waveform})
      AssertThrow(entry->value.empty() || !forces.pumps.empty(),
                  entry->error("multiplies the Pump rates, which are missing."));

    const Entry &initial = section["Initial populations"];
    atoms.initial_populations =
      same_name(initial.value, "steady") ? steady_under(decays, forces) : read_populations(initial);

    // A constant pump is a part of the equations of the levels.
    const bool is_constant = profile.value.empty() && waveform.value.empty();
    atoms.alpha            = is_constant ? with_rates(decays, std::exchange(forces.pumps, {})) : decays;
    if (!forces.pumps.empty() || !forces.lines.empty())
      atoms.forces = std::make_shared<const AtomForces>(forces);
    AssertThrow(atoms.initial_populations.size() == levels.size(),
                initial.error("must be steady, or an expression for each of the ", levels.size(), " levels."));
    return atoms;
  }
}
