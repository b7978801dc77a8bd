#include <hime/material/multilevel.h>

#include "material/kerr_response.h"
#include "material/multilevel_response.h"

namespace hime
{
  double MultilevelMaterial::initial_population(const unsigned int level, const Point<3> &position) const
  {
    if (atoms.initial_populations.empty())
      return level == 0 ? 1 : 0;
    return atoms.initial_populations[level](position);
  }

  std::vector<std::string> MultilevelMaterial::auxiliary_fields() const
  {
    return damping_law.field.empty() ? std::vector<std::string>() : std::vector{damping_law.field};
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

  double MultilevelMaterial::strong_field() const
  {
    // There the atoms flop between their levels as fast as they oscillate.
    double field = 0;
    for (std::size_t m = 0; m < atoms.a.size(); ++m)
    {
      double coupling = 0;
      for (std::size_t level = 0; level < atoms.beta.size(); ++level)
        coupling += std::abs(atoms.a[m][level] * atoms.beta[level][m]);
      if (coupling > 0)
        field = std::max(field, std::sqrt(std::abs(atoms.b0[m]) / coupling));
    }
    return field;
  }

  std::optional<AtomicEnergy> MultilevelMaterial::atomic_energy() const
  {
    if (atoms.a.empty() || atoms.forces)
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
    internal::MultilevelCoefficients material = internal::coefficients(permittivity, poles, atoms, step);
    material.damping_slope                    = damping_law.field.empty() ? 0 : damping_law.slope;
    material.kerr                             = kerr / permittivity;
    if (kerr != 0)
      return std::make_unique<internal::KerrResponse>(std::move(material));
    return std::make_unique<internal::MultilevelResponse>(std::move(material));
  }
}
