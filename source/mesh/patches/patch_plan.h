#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"
#include "input/text.h"

namespace hime::internal
{
  /// What the mesh of one patch is made from.
  struct PatchPlan
  {
    /// The widest cells span this many of the Cartesian grid.
    static constexpr double cells_of_grid = 5;

    /// Points closer than this are one.
    double tolerance() const { return 1e-8 * discretization.spacing; }

    double cell_size() const { return cells_of_grid * grid_spacing; }

    /// The depth to which a field enters a metal. It is infinite in anything else.
    double skin_depth(const MaterialId material) const { return discretization.medium(material).normal_spacing / 2; }

    bool carries_plasmons(const MaterialId material) const
    {
      return std::isfinite(discretization.medium(material).surface_spacing);
    }

    /// The zone without its frame, which is one cell wide on each side that overlaps.
    Box<2> inner_box() const { return zone.core(Point<2>(cell_size(), cell_size())); }

    Fault no_mesh_near(const Point<2> &place) const
    {
      return Fault(painting.nearest_body(place), "no mesh was found near ", coordinates(place),
                   ". If surfaces nearly meet there, part them or let them overlap a little more.");
    }

    const Painting<2>    &painting;
    const Zone<2>        &zone;
    const Discretization &discretization;

    /// That of the Cartesian grids beside it.
    double grid_spacing;
  };
}
