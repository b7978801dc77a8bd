#pragma once

// All that the kernels know of a run.

#include <hime/material/response.h>

#include "overset/tile_spans.h"

namespace hime::internal
{
  struct TileMedium
  {
    double permittivity, permeability;

    const Response *response;
    unsigned int    n_polarizations, n_levels, n_auxiliary;

    /// Whether the response is that of a plain dielectric, which the sweep does by itself.
    bool is_plain;

    /// Whether F has the term c²∇(∇·Q), where Q = P/ε.
    bool has_charge_term = false;

    double speed_squared() const { return 1 / (permittivity * permeability); }
  };

  /// The dissipation adds these weights, times the rate of E at the points up to three away, to F.
  template <int dim>
  struct Dissipation
  {
    using Weights = std::array<double, 7>;

    std::array<Weights, dim - 1> along;

    /// In the last direction, for each line of a tile: the stencil is cut short at a face.
    std::vector<Weights> across;
  };

  /// The discretization points of a Cartesian tile in a transparent material. They need the dissipation only near holes
  /// and faces.
  struct BulkSpans
  {
    struct Piece
    {
      Span span;
      bool is_damped;
    };

    std::vector<Piece> pieces;

    /// What the dissipation of those pieces reads.
    std::vector<Span> reached;
  };

  /// In a stretched absorber the Laplacian is a sum of terms that each belong to one direction, and vary only along it.
  /// So a plain dielectric needs no metrics there, but only these weights for each line of a tile.
  template <int dim>
  struct StretchedStencil
  {
    /// Array j holds, for each line, the weight of the point j - 2 or j - 1 lines on. With A = dt² c² ∂² at order 2,
    /// `own` is dt² c² ∂² at the scheme's order, plus A² / 12 at order 4, and `second` is A.
    struct Direction
    {
      std::array<std::vector<double>, 5> own;
      std::array<std::vector<double>, 3> second;
    };

    std::array<Direction, dim> directions;

    /// The offset of the first point of the tile.
    int origin;
  };

  /// What a dipole adds to F and to its time derivatives at one point, for each stored component.
  struct PointForce
  {
    int                   offset;
    std::array<double, 3> F = {}, F_t = {}, F_tt = {};
  };

  template <int dim>
  struct TileState
  {
    TimeStep     step;
    unsigned int first_axis;

    TileMedium           medium;
    StencilGeometry<dim> geometry;
    Dissipation<dim>     dissipation;
    const TileSpans     *spans;

    /// From offset 0 of the tile.
    Row fields;

    /// None but on a Cartesian tile in a transparent material.
    const BulkSpans *bulk = nullptr;

    bool has_one_stencil() const { return bulk != nullptr && medium.is_plain; }

    /// Added to F at every point, for each stored component.
    std::array<double, 3> uniform_force = {};

    /// At its points and their nearest neighbours, in the order of the offsets. A bulk sweep leaves them out.
    const std::vector<PointForce> *forces = nullptr;

    /// None but on a stretched tile in a plain dielectric, without forces.
    const StretchedStencil<dim> *stretched = nullptr;
  };

  /// Scratch arrays of three components each.
  struct Workspace
  {
    /// At the offsets of a tile, for seven lines at a time: the backward difference of E, and E_tt to second order.
    Components V, W;

    /// For the term in ∇·Q, and likewise: the backward difference of E + Q; and the fluxes of Q, of its
    /// backward difference, and of Q_tt.
    Components U_t, flux, flux_t, flux_tt;

    /// As long as a row.
    Drive      drive;
    Components E_tt, E_tttt, divergences, across;

    /// As long as a face of a tile, with three components for each of four conditions.
    Components jumps;
  };
}
