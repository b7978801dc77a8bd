#pragma once

#include <hime/material/material.h>

#include <functional>

namespace hime
{
  namespace internal
  {
    struct AtomForces;
    struct OpticalFit;
  }

  /// A Pole follows P'' + b1 P' + b0 P = a0 E + a1 E'.
  struct Pole
  {
    double a0 = 0, a1 = 0, b0 = 0, b1 = 0;
  };

  /// Atoms follow P_m'' + b1_m P_m' + b0_m P_m = (a N)_m E for each transition m, and N' = alpha N + beta (E · P').
  struct Atoms
  {
    using Matrix = std::vector<std::vector<double>>;

    /// This matrix has a row for each transition, and a column for each level.
    Matrix a;

    std::vector<double> b0, b1;

    /// Both have a row for each level. alpha has a column for each level, and beta one for each transition.
    Matrix alpha, beta;

    /// There is one for each level. With none, all atoms start in level 0.
    std::vector<std::function<double(const Point<3> &)>> initial_populations = {};

    /// This tells hime's own modules of a pump that varies, and of spontaneous emission.
    std::shared_ptr<const internal::AtomForces> forces = {};
  };

  /// Under this law, the damping b1 of each pole is multiplied by 1 + slope × field.
  struct DampingLaw
  {
    /// This names an auxiliary field, such as the rise of the temperature. If it is empty, the damping is constant.
    std::string field = {};

    double slope = 0;
  };

  /// This material has any number of linear poles, and atoms with any number of levels. Its polarizations are those of
  /// the poles, and then those of the transitions. In place of atoms it may have a Kerr effect, with one polarization.
  class MultilevelMaterial : public Material
  {
  public:
    MultilevelMaterial(double permittivity, double permeability, std::vector<Pole> poles, Atoms atoms = {},
                       DampingLaw damping_law = {});

    static void declare_parameters(Section &section);
    explicit MultilevelMaterial(const Section &section);

    unsigned int n_polarizations() const override { return poles.size() + atoms.a.size() + (kerr != 0 ? 1 : 0); }
    unsigned int n_levels() const override { return atoms.alpha.size(); }

    double initial_population(unsigned int level, const Point<3> &position) const override;

    std::vector<std::string> auxiliary_fields() const override;

    bool is_linear() const override { return kerr == 0 && Material::is_linear(); }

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
    const DampingLaw        damping_law;

    /// The Kerr effect adds this times |E|² E to P. It comes from the entry n2.
    const double kerr = 0;

    /// This tells hime's own modules what the first poles were fitted to, if anything.
    const std::shared_ptr<const internal::OpticalFit> fit = {};

  private:
    struct Description;
    explicit MultilevelMaterial(const Description &description);
  };
}
