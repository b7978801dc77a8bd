#pragma once

#include <hime/material/material.h>

#include "mesh/mesh.h"
#include "overset/roles.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// c dt sqrt(Σ |∇r_k|²) on the finest grid. What it leaves below the limit of 1 goes to the dissipation.
  constexpr double courant_number = 0.8;

  /// The part of E - E_before that the dissipation takes from the shortest wave in one step, at that Courant number.
  /// With A = dt² times the largest eigenvalue of the wave operator, the step is stable if A + 2 * this <= 4.
  inline double largest_dissipation(const unsigned int order)
  {
    return order == 2 ? 0.6 : 0.45;
  }

  /// The sizes that the fields are expected to reach.
  struct Magnitudes
  {
    double field = 0;

    /// For each material, of the populations at a point together.
    std::vector<double> populations;
  };

  /// For each grid, the largest |∇r_k| at a discretization point.
  template <int dim>
  std::vector<Tensor<1, dim>> inverse_spacings(const Mesh<dim> &mesh, const Roles<dim> &roles);

  template <int dim>
  double stable_time_step(const Mesh<dim> &mesh, const std::vector<Tensor<1, dim>> &inverse_spacings,
                          const Materials &materials, const Magnitudes &magnitudes);

  /// The upwind dissipation of a tile. It is a difference of fifth differences (third ones at order 2), of which
  /// those that would reach a ghost point are left out.
  template <int dim>
  Dissipation<dim> dissipation(const Mesh<dim> &mesh, const Tile<dim> &tile, const Tensor<1, dim> &inverse_spacing,
                               double speed);
}
