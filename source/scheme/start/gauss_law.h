#pragma once

#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "mesh/stencil_geometry.h"

#include <optional>

namespace hime::internal
{
  /// For each material, whether F has the term in ∇·P. With E out of the plane none has. Throws if the grids do not
  /// suit that term.
  template <int dim>
  std::vector<bool> find_charge_terms(const Mesh<dim> &mesh, const Materials &materials, const Fields &fields);

  /// The largest |∇·D| on all processes, at the points of the spans of each tile.
  template <int dim>
  double largest_divergence(const Overset::Coupling<dim> &coupling, const std::vector<std::vector<Span>> &spans,
                            const Materials &materials, const Fields &fields);

  /// A warning, if the initial values hold a charge that the equations take to be zero. `start` holds rates in place of
  /// the level before, and its halos are filled.
  template <int dim>
  std::optional<std::string> check_gauss_law(const Overset::Coupling<dim>         &coupling,
                                             const std::vector<std::vector<Span>> &spans, const Materials &materials,
                                             const Fields &start);
}
