#pragma once

#include "scheme/setting.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// How a grid and a step compare.
  struct GridLoad
  {
    /// c sqrt(Σ |∇r_k|²): times the step, this is the Courant number.
    double crossing_rate;

    bool is_cartesian;
  };

  /// The part of E - E_before that the dissipation takes from the shortest wave in one step.
  double dissipation_strength(const TimeStep &step, const GridLoad &load);

  /// The upwind dissipation of a tile. It is a difference of fifth differences (third ones at order 2), of which
  /// those that would reach a ghost point are left out. `crossing_rates` holds c |∇r_k|.
  template <int dim>
  Dissipation<dim> dissipation(const Mesh<dim> &mesh, const Tile<dim> &tile, const Tensor<1, dim> &crossing_rates,
                               const TimeStep &step);

  /// The weights on a tile of a stretched absorber, along y and z and then, if it lies beyond an end, along x. All
  /// strata share the first, since waves can grow on a face whose two sides damp at different rates.
  template <int dim>
  std::vector<typename Dissipation<dim>::Weights> dissipation_in_absorber(const Setting<dim> &setting,
                                                                          const Tile<dim> &tile, const TimeStep &step);

  /// The waves that need the dissipation arise at holes and faces. `everywhere` gives it to all points.
  /// The absorber is left out.
  template <int dim>
  BulkSpans bulk_spans(const Mesh<dim> &mesh, const Tile<dim> &tile, const TileSpans &spans, bool everywhere);
}
