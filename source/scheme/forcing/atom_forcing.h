#pragma once

#include <hime/scheme/fields.h>

#include "material/atom_forces.h"
#include "scheme/forcing/smooth_noise.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// Adds the AtomForces to a level that the materials have just written. They depend only on the time, so a checkpoint
  /// needs nothing of them.
  template <int dim>
  class AtomForcing
  {
  public:
    /// All processes make it together. The setting must outlive it.
    AtomForcing(const Setting<dim> &setting, const Fields &fields);

    bool is_idle() const { return pumps.empty() && noises.empty(); }

    /// Before a step. Only this can throw, and does so on all processes.
    void prepare(const Fields &fields);

    void apply(const Tile<dim> &tile, Fields &fields) const;

  private:
    /// In a step it lifts the rate times `source` · N of the atoms, and adds that times `change` to N. Both allow for
    /// the decays during half a step, which makes it second order.
    struct Pump
    {
      MaterialId          material;
      const AtomForces   *forces;
      double              rate, largest_profile;
      std::vector<double> source, change;

      /// The rate in the middle of this step, times its length.
      double share = 0;
    };

    /// It kicks the rate of P about four times in a period, which is as white near the line as doing so in each step.
    struct Noise
    {
      MaterialId       material;
      unsigned int     polarization, upper;
      std::uint64_t    key;
      std::size_t      steps_between_kicks;
      SmoothNoise<dim> field;

      /// What a kick adds to the next level of P, for a field of 1 and all atoms in the upper level.
      double size;

      /// Each kick is a sum of fields that follow each other, with these weights.
      std::vector<double> filter;

      bool is_due = false;
    };

    void add_pumps(MaterialId material, const AtomForces &forces, double time_step);
    void add_noises(MaterialId material, const AtomForces &forces, const GridFunction &volumes, double time_step);

    void lift(const Pump &pump, const Tile<dim> &tile, Fields &fields) const;
    void kick(const Noise &noise, const Tile<dim> &tile, Fields &fields) const;

    const Setting<dim> &setting;
    std::vector<Pump>   pumps;
    std::vector<Noise>  noises;

    /// For each tile, at its discretization points.
    std::vector<std::vector<double>> profiles;
  };
}
