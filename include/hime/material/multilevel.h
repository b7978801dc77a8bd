#pragma once

#include <hime/material/material.h>

#include <functional>

namespace hime
{
  namespace internal
  {
    struct OpticalFit;
  }

  /// P'' + b1 P' + b0 P = a0 E + a1 E'
  struct Pole
  {
    double a0 = 0, a1 = 0, b0 = 0, b1 = 0;
  };

  /// P_m'' + b1_m P_m' + b0_m P_m = (a N)_m E for each transition m, and N' = alpha N + beta (E · P').
  struct Atoms
  {
    using Matrix = std::vector<std::vector<double>>;

    /// Transitions by levels.
    Matrix a;

    std::vector<double> b0, b1;

    /// Levels by levels, and levels by transitions.
    Matrix alpha, beta;

    /// One for each level. With none, all atoms start in level 0.
    std::vector<std::function<double(const Point<3> &)>> initial_populations = {};
  };

  /// Any number of linear poles, and atoms with any number of levels. Its polarizations are those of the poles, and
  /// then those of the transitions.
  class MultilevelMaterial : public Material
  {
  public:
    MultilevelMaterial(double permittivity, double permeability, std::vector<Pole> poles, Atoms atoms = {});

    static void declare_parameters(Section &section);
    explicit MultilevelMaterial(const Section &section);

    unsigned int n_polarizations() const override { return poles.size() + atoms.a.size(); }
    unsigned int n_levels() const override { return atoms.alpha.size(); }

    double initial_population(unsigned int level, const Point<3> &position) const override;

    double largest_normal_spacing() const override;
    bool   carries_surface_waves(unsigned int polarization) const override;
    double largest_surface_spacing() const override;

    bool   conducts() const override;
    double strong_field() const override;

    /// It exists if each transition is driven by the difference of two levels, and moves atoms between just these.
    std::optional<AtomicEnergy> atomic_energy() const override;

    std::unique_ptr<Response> response(const TimeStep &step) const override;

    const std::vector<Pole> poles;
    const Atoms             atoms;

    /// For hime's own modules: what the first poles were fitted to, if anything.
    const std::shared_ptr<const internal::OpticalFit> fit = {};

  private:
    struct Description;
    explicit MultilevelMaterial(const Description &description);
  };
}
