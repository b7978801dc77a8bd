#pragma once

#include "scheme/stabilization/stabilizer.h"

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
  class DivergenceDamper : public Stabilizer<dim>
  {
  public:
    static unsigned int values_at_each_point(const Outlook<dim> &outlook);

    DivergenceDamper(const Setting<dim> &setting, const Fields &fields);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void apply(Fields &fields, Part part) const override;
    void serialize(Archive &archive, const Fields &fields) override;

  private:
    bool is_due(std::size_t step) const;

    /// Those of this process.
    std::vector<unsigned int> tiles_of_layers() const;

    void set_up();
    void measure_bulk(const Fields &fields);
    void measure_layers(const Fields &fields);
    void apply_to_layers(Fields &fields, Part part) const;
    void apply_to_bulk(Fields &fields, Part part) const;

    /// Calls `function(tile, span, |∇r_k|)` for the discretization points of the bulk, or for those at which the
    /// divergence is measured. Within an absorber the waves leave by themselves.
    template <typename Function>
    void for_each_span(bool is_measured, const Function &function) const;

    /// Calls `function(change(offset), factor)` for each term of that field's change in the last step, along an axis.
    template <typename Function>
    void for_each_change(const Fields &fields, const Tile<dim> &tile, unsigned int axis,
                         const Function &function) const;

    const Overset::Coupling<dim> &coupling;
    const Mesh<dim>              &mesh;

    /// The spans of each tile on which the divergence should be zero.
    const std::vector<std::vector<Span>> &undisturbed;

    std::size_t first_step = std::numeric_limits<std::size_t>::max();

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

    /// Of the change of E in the last step; in thin layers, a running mean of that. Each real field has one.
    std::vector<GridFunction> divergences;

    /// For the tiles of thin layers: ∇r_k at each point.
    std::map<unsigned int, IndexGradients<dim>> layers;

    /// For those tiles alone, which are all that most steps need.
    HaloExchange exchange_layer_halos;
  };
}
