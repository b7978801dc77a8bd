#pragma once

#include <hime/base/registry.h>
#include <hime/material/response.h>

#include <cmath>
#include <optional>

namespace hime
{
  /// This is the density of the energy that bounds atoms, from the appendix of arXiv:2108.09519. It is the sum of
  /// weight (|P'|² + b0 |P|²) / 2 over the transitions, and population_weight |N|² / 2. The field drops out of its
  /// rate, which is population_weight N · (alpha N) less the sum of weight b1 |P'|².
  struct AtomicEnergy
  {
    struct Transition
    {
      unsigned int polarization;
      double       weight, b0, b1;
    };

    std::vector<Transition>          transitions;
    double                           population_weight = 0;
    std::vector<std::vector<double>> alpha;
  };

  /// A Material is a medium with D = εE + P. By itself it is a plain dielectric; plugins add polarizations and levels.
  class Material
  {
  public:
    using Plugins = Registry<Material>;

    explicit Material(double permittivity = 1, double permeability = 1);

    static void declare_parameters(Section &section);
    explicit Material(const Section &section);

    virtual ~Material() = default;

    virtual unsigned int n_polarizations() const { return 0; }
    virtual unsigned int n_levels() const { return 0; }

    virtual double initial_population(unsigned int /*level*/, const Point<3> & /*position*/) const { return 0; }

    /// Returns the names of the fields that its Response reads from Row::auxiliary, such as a temperature. They are
    /// zero until a driver sets them, and the time step is chosen for that value.
    virtual std::vector<std::string> auxiliary_fields() const { return {}; }

    /// Returns whether P follows E linearly, and in the same way at all points. If not, P can hold a charge, and the
    /// wave equation gets a term for that.
    virtual bool is_linear() const { return n_levels() == 0 && auxiliary_fields().empty(); }

    /// Returns a spacing that resolves the depth to which a field enters. On a coarser grid the interface conditions
    /// are unstable.
    virtual double largest_normal_spacing() const { return std::numeric_limits<double>::infinity(); }

    /// Returns whether a polarization is strong enough for surface plasmons. The scheme damps those that are too short
    /// for the grid.
    virtual bool carries_surface_waves(unsigned int /*polarization*/) const { return false; }

    /// Returns a spacing that resolves the frequency of those plasmons. Along an interface with a coarser grid, they
    /// can grow.
    virtual double largest_surface_spacing() const { return std::numeric_limits<double>::infinity(); }

    /// Returns whether it screens a static field, and so can hold a charge.
    virtual bool conducts() const { return false; }

    /// Returns a field that it may reach by itself, as a laser does. Only one far beyond that counts as a blow-up.
    virtual double strong_field() const { return 0; }

    virtual std::optional<AtomicEnergy> atomic_energy() const { return std::nullopt; }

    virtual std::unique_ptr<Response> response(const TimeStep &step) const;

    bool   is_plain() const { return n_polarizations() == 0 && n_levels() == 0; }
    double speed() const { return 1 / std::sqrt(permittivity * permeability); }

    /// These are the relative permittivity, and the relative permeability over the square of the speed of light.
    const double permittivity, permeability;
  };

  /// The index into this list is a MaterialId.
  using Materials = std::vector<std::shared_ptr<const Material>>;
}
