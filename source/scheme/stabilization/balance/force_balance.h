#pragma once

#include "scheme/stabilization/balance/balanced_sums.h"
#include "scheme/stabilization/balance/hole_flux.h"
#include "scheme/stabilization/stabilizer.h"

namespace hime::internal
{
  /// Removes the net force that the discretization leaves on small bodies.
  ///
  /// For a linear field v without divergence, Maxwell's equations give
  ///
  ///     μ d²/dt² ∫ D · v dV = ∮ (v · ∂E/∂n - E · ∂v/∂n) dS
  ///
  /// around any group of bodies. The interface conditions, the steep near field and the interpolation break this by
  /// O(h^p), in a static field too. The true left side falls with k², so on a body of radius r that error weighs
  /// 1/(kr)² times more. The right side is therefore summed twice over time, and pushes on the surfaces hold the
  /// integrals to those sums. What error is left is one of the integrals, and so carries the factor k² too.
  ///
  /// - Each surface of a body is held in every step, with its shell, and so is the dipole moment of ∇·D in each region.
  ///   These are the errors that grow as the body shrinks, or as its permittivity rises.
  /// - Each hole is drawn slowly towards the flux that the Cartesian grid hands it, which is known exactly. A fast pull
  ///   would feed the waves that are too short to leave a collar, since the overlap does not conserve these at all.
  template <int dim>
  class ForceBalance : public Stabilizer<dim>
  {
  public:
    /// The fields must be complete at both levels.
    ForceBalance(const Setting<dim> &setting, const std::vector<Hole<dim>> &holes,
                 const std::vector<TileState<dim>> &states, const Fields &fields);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    bool needs_all_tiles() const override { return true; }
    void apply_to_all(Fields &fields) override;
    void serialize(Archive &archive, const Fields &fields) override;

  private:
    struct HeldSums
    {
      ConservedSums<dim> sums;

      /// Where its values start in the lists below.
      std::size_t first;
    };

    struct Group : HeldSums
    {
      std::vector<Moments<dim>> tests;
      HoleFlux<dim>             flux;

      /// The rate at which it is drawn, and the steps for which a pull stays the same.
      double      pace;
      std::size_t interval;
    };

    struct Body : HeldSums
    {
      std::vector<Shell<dim>> shells;
      std::size_t             group;

      /// For each push of its group, what that does to the integrals of D.
      std::vector<std::vector<double>> responses = {};

      std::size_t n_integrals() const
      {
        return std::accumulate(shells.begin(), shells.end(), std::size_t(0),
                               [](const std::size_t sum, const Shell<dim> &shell) { return sum + shell.axes.size(); });
      }
    };

    void find_responses(const CompositeGrid<dim> &grid, const Fields &fields);

    /// Adds this process's share of the sums of a hole, less the term in its host's P.
    void evaluate(const Group &group, const GridFunction &E, const GridFunction &P, double time, double *sums) const;

    /// Calls `function(body, shell, first)` for each shell, with the place of its first sum among those of its body. It
    /// has one for each of its axes.
    template <typename Function>
    void for_each_shell(const Function &function) const;

    /// Takes the sums as the fields have them.
    void start_from(const Fields &fields);

    const Processes processes;

    /// At order 4, the integrals of a body are held less this times their second derivative. Two sums over time give
    /// that to fourth order, as in Numerov's method.
    const double numerov_share;

    std::vector<Group> groups;
    std::vector<Body>  bodies;

    /// For each sum, what it should be at the present level and at the one before.
    std::vector<double> wanted, wanted_before;

    /// For each sum of a hole: the running mean of its error, and the amplitude of its push.
    std::vector<double> mean_errors, pulls;

    /// This process's share of the force on each sum, and then of each sum.
    std::vector<double> shares;

    /// This process's share of the force of the charges on each sum, extrapolated to the next level.
    std::vector<double> coming_charge_forces;

    std::vector<double> changes, amplitudes;
  };
}
