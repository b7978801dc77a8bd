#pragma once

#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "mesh/mesh.h"

namespace hime::internal
{
  /// Damps the waves of ∇·E, which only truncation errors excite. Where P can hold a charge, D/ε stands for E.
  ///
  /// On a dispersive interface such a wave drives the true ones. Where two have nearly the same frequency, as they
  /// often do in a closed box, the error that couples them back makes the pair grow, at a rate of O(h^(p/2)). So every
  /// few steps the rate of E on the Cartesian grids gains a multiple of h² ∇(∇·E_t). The growth is slow, so this too
  /// starts only after several crossings of the domain.
  ///
  /// A thin layer guides such waves, and has no room for that. There the gradient is the one along the layer, and
  /// acts in every step: kicks that strong would pump the short waves whose period they match. A layer with finer cells
  /// than its neighbours also traps short waves across it, which lose so little that the gradient would feed them. They
  /// are fast, so a running mean in time leaves them out.
  template <int dim>
  class DivergenceDamper
  {
  public:
    /// It keeps a reference to `undisturbed`, the runs of each tile on which the divergence should be zero.
    DivergenceDamper(const Overset::Coupling<dim> &coupling, const Materials &materials,
                     const std::vector<std::vector<Run>> &undisturbed, const Fields &fields,
                     const std::vector<Tensor<1, dim>> &inverse_spacings);

    /// Before a step.
    void measure(const Fields &fields);

    /// Its kicks would excite short waves, so from then on all points need the dissipation.
    bool has_begun(const Fields &fields) const { return fields.n_steps >= first_step; }

    /// After it.
    void push(Fields &fields, Part part) const;

    void serialize(Archive &archive, const Fields &fields);

  private:
    bool is_due(std::size_t step) const;

    void set_up();
    void measure_bulk(const Fields &fields);
    void measure_layers(const Fields &fields);
    void push_layers(Fields &fields, Part part) const;

    /// Calls `function(tile, run, |∇r_k|)` for the discretization points of the bulk, or for those at which the
    /// divergence is measured. Between absorbing layers the waves leave by themselves.
    template <typename Function>
    void for_each_run(bool is_measured, const Function &function) const;

    /// Calls `function(change(offset), factor)` for each term of that field's change in the last step, along an axis.
    template <typename Function>
    void for_each_change(const Fields &fields, const Tile<dim> &tile, unsigned int axis,
                         const Function &function) const;

    const Overset::Coupling<dim>         coupling;
    const Mesh<dim>                     &mesh;
    const std::vector<std::vector<Run>> &undisturbed;
    std::size_t                          first_step = std::numeric_limits<std::size_t>::max();

    /// For each material, the factor of P in that field.
    std::vector<double> shares_of_P;

    struct LayerKick
    {
      /// A step takes this length, over the spacing along the layer, of a kick.
      double length;

      /// In the running mean of the divergence.
      double share_of_present;
    };

    /// For the grids of thin layers.
    std::map<unsigned int, LayerKick> kicks;

    /// Of the change of E in the last step; in thin layers, a running mean of that.
    std::optional<GridFunction> divergence;

    /// For the tiles of thin layers: ∇r_k at each point.
    std::map<unsigned int, std::vector<Tensor<2, dim>>> layers;
  };
}
