#include <hime/material/multilevel.h>

#include "base/limits.h"
#include "material/multilevel_response.h"

namespace hime
{
  namespace
  {
    /// `origin_of(key)` starts the message about an entry.
    template <typename Origin>
    Atoms checked(Atoms atoms, const Origin &origin_of)
    {
      const std::size_t n_transitions = atoms.a.size(), n_levels = atoms.a.empty() ? 0 : atoms.a[0].size();
      const std::string sizes =
        internal::concatenate("; \"a\" has ", n_transitions, " rows (transitions) of ", n_levels, " values (levels).");

      const auto check_list = [&](const char *key, const std::size_t size, const std::size_t wanted)
      { AssertThrow(size == wanted, Error(origin_of(key), ": needs ", wanted, " values, but has ", size, sizes)); };
      const auto check_matrix =
        [&](const char *key, const Atoms::Matrix &matrix, const std::size_t n_rows, const std::size_t n_columns)
      {
        AssertThrow(matrix.size() == n_rows, Error(origin_of(key), ": needs ", n_rows,
                                                   " rows split by semicolons, but has ", matrix.size(), sizes));
        for (std::size_t row = 0; row < n_rows; ++row)
          AssertThrow(matrix[row].size() == n_columns, Error(origin_of(key), ": row ", row + 1, " needs ", n_columns,
                                                             " values, but has ", matrix[row].size(), sizes));
      };

      check_matrix("a", atoms.a, n_transitions, n_levels);
      check_list("b0", atoms.b0.size(), n_transitions);
      check_list("b1", atoms.b1.size(), n_transitions);
      check_matrix("alpha", atoms.alpha, n_levels, n_levels);
      check_matrix("beta", atoms.beta, n_levels, n_transitions);
      if (!atoms.initial_populations.empty())
        check_list("Initial populations", atoms.initial_populations.size(), n_levels);
      return atoms;
    }

    /// The work of a step grows with the square of such a count, and that of finding its size with the cube.
    std::size_t limited(const std::size_t count, const Entry &entry, const char *things)
    {
      AssertThrow(count <= internal::Limits::poles_and_levels,
                  entry.error("has ", count, " ", things, "; the limit is ", internal::Limits::poles_and_levels, "."));
      return count;
    }

    std::vector<Pole> read_poles(const Section &section)
    {
      if (!section.has_entries())
        return {};
      std::vector<Pole> poles(limited(section["a0"].numbers().size(), section["a0"], "poles"));
      for (const auto &[key, member] :
           {std::pair("a0", &Pole::a0), {"a1", &Pole::a1}, {"b0", &Pole::b0}, {"b1", &Pole::b1}})
        if (const Entry &entry = section[key]; entry.given)
        {
          const std::vector<double> values = entry.numbers(poles.size());
          AssertThrow(values.size() == poles.size(), entry.error("needs one value for each pole; a0 has ", poles.size(),
                                                                 ", but this has ", values.size(), "."));
          for (std::size_t m = 0; m < poles.size(); ++m)
            poles[m].*member = values[m];
        }
      return poles;
    }

    Atoms read_atoms(const Section &section)
    {
      if (!section.has_entries())
        return {};
      const Atoms::Matrix a             = section["a"].rows();
      const std::size_t   n_transitions = limited(a.size(), section["a"], "transitions");
      for (const std::vector<double> &row : a)
        limited(row.size(), section["a"], "levels");

      Atoms atoms = {a, section["b0"].numbers(n_transitions), section["b1"].numbers(n_transitions),
                     section["alpha"].rows(), section["beta"].rows()};
      for (const Expression &expression : section["Initial populations"].expressions("xyzt"))
        atoms.initial_populations.emplace_back([expression](const Point<3> &point) { return expression(point, 0); });
      return checked(atoms, [&](const char *key) { return section[key].origin; });
    }
  }

  MultilevelMaterial::MultilevelMaterial(const double permittivity, const double permeability, std::vector<Pole> poles,
                                         Atoms atoms)
    : Material(permittivity, permeability)
    , poles(std::move(poles))
    , atoms(checked(std::move(atoms), [](const char *key) { return std::string("Atoms/") + key; }))
  {
  }

  void MultilevelMaterial::declare_parameters(Section &section)
  {
    Material::declare_parameters(section);

    Section &poles = section.declare_subsection("Poles");
    poles.declare("a0", "One value for each pole P'' + b1 P' + b0 P = a0 E + a1 E'. For a Drude metal it is the square "
                        "of the angular plasma frequency.");
    poles.declare("a1", "", "The factor of E', for each pole; zero if left out.");
    poles.declare("b0", "", "The square of the angular frequency of resonance, for each pole; zero if left out.");
    poles.declare("b1", "", "The damping, for each pole; zero if left out.");
    poles.reject_undeclared();

    Section &atoms = section.declare_subsection("Atoms");
    atoms.declare("a", "A row for each transition P'' + b1 P' + b0 P = (a N) E, with a value for each level.");
    atoms.declare("b0", "The square of the angular frequency, for each transition.");
    atoms.declare("b1", "The damping, for each transition.");
    atoms.declare("alpha", "A row and a column for each level, in N' = alpha N + beta (E . P').");
    atoms.declare("beta", "A row for each level, with a value for each transition.");
    atoms.declare("Initial populations", "", "An expression for each level; if left out, all atoms are in level 0.");
    atoms.reject_undeclared();
  }

  MultilevelMaterial::MultilevelMaterial(const Section &section)
    : Material(section)
    , poles(read_poles(section.subsection("Poles")))
    , atoms(read_atoms(section.subsection("Atoms")))
  {
  }

  double MultilevelMaterial::initial_population(const unsigned int level, const Point<3> &position) const
  {
    if (atoms.initial_populations.empty())
      return level == 0 ? 1 : 0;
    return atoms.initial_populations[level](position);
  }

  double MultilevelMaterial::largest_normal_spacing() const
  {
    double a0 = 0, a1 = 0;
    for (const Pole &pole : poles)
    {
      a0 += std::abs(pole.a0) / permittivity;
      a1 += std::abs(pole.a1) / permittivity;
    }
    const double rate = std::max(std::sqrt(a0) / 2, a1);
    return rate > 0 ? speed() / rate : Material::largest_normal_spacing();
  }

  bool MultilevelMaterial::carries_surface_waves(const unsigned int polarization) const
  {
    if (polarization >= poles.size())
      return false;

    // They need a negative permittivity, from which a pole that is weak or strongly damped stays far away.
    const Pole  &pole     = poles[polarization];
    const double strength = std::abs(pole.a0) / permittivity, frequency = std::sqrt(std::abs(pole.b0) + strength);
    return strength > frequency * (0.1 * std::abs(pole.b1) + 0.01 * frequency);
  }

  double MultilevelMaterial::largest_surface_spacing() const
  {
    double strength = 0, resonance = 0;
    for (unsigned int m = 0; m < poles.size(); ++m)
      if (carries_surface_waves(m))
      {
        strength += std::abs(poles[m].a0) / permittivity;
        resonance = std::max(resonance, poles[m].b0);
      }
    return strength > 0 ? speed() / std::sqrt(strength + resonance) / 2 : Material::largest_surface_spacing();
  }

  bool MultilevelMaterial::conducts() const
  {
    // A static permittivity this large screens as well as an infinite one.
    constexpr double huge = 1e3;
    return std::any_of(poles.begin(), poles.end(),
                       [&](const Pole &pole) { return pole.a0 > huge * pole.b0 * permittivity; });
  }

  std::optional<AtomicEnergy> MultilevelMaterial::atomic_energy() const
  {
    if (atoms.a.empty())
      return std::nullopt;

    AtomicEnergy energy = {{}, 0, atoms.alpha};
    for (unsigned int m = 0; m < atoms.a.size(); ++m)
    {
      // a = κ (lower - upper) and beta = (upper - lower) / ħω, with unit vectors for the two levels.
      const std::vector<double> &a = atoms.a[m];
      const auto [least, most]     = std::minmax_element(a.begin(), a.end());
      const std::size_t upper = least - a.begin(), lower = most - a.begin();
      const double      kappa = a[lower], inverse_quantum = atoms.beta[upper][m];
      if (!(kappa > 0 && inverse_quantum > 0 && atoms.b0[m] > 0 && atoms.b1[m] >= 0))
        return std::nullopt;
      for (std::size_t level = 0; level < a.size(); ++level)
        if (const double sign = (level == upper ? 1 : 0) - (level == lower ? 1 : 0);
            std::abs(a[level] / kappa + sign) > 1e-12 ||
            std::abs(atoms.beta[level][m] / inverse_quantum - sign) > 1e-12)
          return std::nullopt;

      energy.transitions.push_back(
        {static_cast<unsigned int>(poles.size()) + m, inverse_quantum / kappa, atoms.b0[m], atoms.b1[m]});
      energy.population_weight += kappa / inverse_quantum;
    }
    for (AtomicEnergy::Transition &transition : energy.transitions)
      transition.weight *= energy.population_weight;
    return energy;
  }

  std::unique_ptr<Response> MultilevelMaterial::response(const TimeStep &step) const
  {
    return std::make_unique<internal::MultilevelResponse>(internal::coefficients(permittivity, poles, atoms, step));
  }

  HIME_REGISTER(MultilevelMaterial, "multilevel");
}
