#pragma once

#include "scheme/tile_state.h"

namespace hime::internal
{
  /// The term c²∇(∇·Q) of F, where Q = P/ε, which keeps ∇·D at zero in a material that is not linear. Each function
  /// works on one span, and reads what those above it have left in the workspace for the points around it.
  template <typename Number, int dim>
  struct ChargeTerm
  {
    /// After V. Fills U_t, and the fluxes of Q and Q_t.
    static void gather(const TileState<dim> &tile, const Workspace &work, Span span);

    /// Fills the flux of Q alone.
    static void gather_flux(const TileState<dim> &tile, const Workspace &work, Span span);

    /// Takes W from c²ΔE to E_tt, and fills the flux of Q_tt. It may spoil both from `first` up to the span.
    static void predict(const TileState<dim> &tile, const Workspace &work, Span span, int first);

    /// Adds the term to F, and perhaps its time derivatives to those of F.
    static void drive(const TileState<dim> &tile, const Workspace &work, Span span, bool with_derivatives);

    /// Fills the divergences with c²∇·Q, and perhaps c²∇·Q_tt.
    static void find_divergences(const TileState<dim> &tile, const Workspace &work, Span span, bool with_derivatives);
  };
}
