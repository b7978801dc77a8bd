#pragma once

#include "scheme/stabilization/stabilizer.h"
#include "scheme/stabilization/static_modes.h"

namespace hime::internal
{
  /// Holds the charge of each conductor and metal, by a force along its normals. That acts like a change of the
  /// condition on ∇·E there, by the mean error of the charge density. It measures and acts one line above the
  /// surface, since a push on the surface itself would reach a metal behind the back of its poles.
  template <int dim>
  class ChargeKeeper : public Stabilizer<dim>
  {
  public:
    /// `start` holds rates in place of the level before.
    ChargeKeeper(const Setting<dim> &setting, const Fields &start);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void apply(Fields &fields, Part part) const override;
    void serialize(Archive &archive, const Fields &fields) override;

  private:
    struct Charge
    {
      /// For its mean density.
      std::vector<VectorNode> nodes;

      /// For each Part: the change of E_tt under a unit force.
      std::array<std::vector<VectorNode>, 2> targets;

      /// Of their tiles.
      ActiveTiles::Turn turn = ActiveTiles::never;

      /// The density should be `value + rate * t`.
      double stiffness = 0, damping = 0, value = 0, rate = 0, force = 0;

      /// The damping acts on the error of the rate, averaged over a time `memory`. It would otherwise feed some of the
      /// short waves that a thin layer traps.
      double memory = 0, mean_drift = 0;
    };

    void add_surface(const Overset::Coupling<dim> &coupling, const Face &face);
    void add_planes(const Overset::Coupling<dim> &coupling);

    /// Completes a charge whose nodes hold areas, with the length over which its field spreads.
    void add(Charge charge, double length);

    const Processes     processes;
    const Materials     materials;
    std::vector<Charge> charges;

    /// The density of each charge, now and before.
    std::vector<double> densities;
  };
}
