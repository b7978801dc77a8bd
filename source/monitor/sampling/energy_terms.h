#pragma once

#include "monitor/sampling/history.h"
#include "monitor/sampling/magnetic_field.h"
#include "overset/quadrature/quadrature.h"

namespace hime::internal
{
  /// The integrals over space in the balance of energy, at the steps of a window of `order + 1`.
  template <int dim>
  class EnergyTerms
  {
  public:
    struct Energies
    {
      double field = 0, atoms = 0;
    };

    struct Powers
    {
      /// `atoms` is the rate that the theorem gives for their energy.
      double work = 0, outflow = 0, atoms = 0;
    };

    EnergyTerms(const MonitorContext<dim> &context, const Fields &fields);

    /// Whether the scene has atoms, and all have an AtomicEnergy.
    bool has_atomic_energy() const;

    /// Moves the window on by a step.
    void push(const Fields &fields);

    /// Brings H from the step before to this one of the window.
    void advance_to(int step);

    /// At the step that H has reached.
    Energies energies(int step) const;
    Powers   powers(int step) const;

    void serialize(Archive &archive);

  private:
    /// The integral of a density over one material on this process.
    template <typename Function>
    double integral(MaterialId material, const Function &density) const;

    Vector3 electric_field(int step, const Tile<dim> &tile, int offset) const;

    const Overset::Coupling<dim> coupling;
    const Mesh<dim>             &mesh;
    const Materials              materials;
    const TimeWindow             window;
    const double                 time_step;
    const unsigned int           first_axis, n_components;

    std::vector<std::optional<AtomicEnergy>>                   atoms;
    const GridFunction                                         volumes;
    std::array<std::array<std::vector<WeightedPoint>, 2>, dim> open_sides;

    History            E, P, N;
    MagneticField<dim> H;
  };
}
