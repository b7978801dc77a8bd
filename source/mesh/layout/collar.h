#pragma once

#include "mesh/layout/layout.h"

namespace hime::internal
{
  /// A fitted grid with one face on a surface, which overlaps a Cartesian grid.
  struct Collar
  {
    /// Of the first interpolated line, and of the depth to which the Cartesian grid has no discretization points.
    double depth, own_depth;

    /// The most that the normal spacing may be, and the tangential spacing at the surface.
    double normal_spacing, tangential_spacing;

    /// The most that the tangential spacing may be at `own_depth`.
    double overlap_spacing;
  };

  /// Suits the collar on a face to the face's curvature and neighbours.
  template <int dim>
  class CollarPlan
  {
  public:
    CollarPlan(const Regions<dim> &regions, const Face &face, const Discretization &discretization);

    /// The largest Cartesian spacing, before any refinement, whose collar ends well short of where its lines meet.
    double largest_bulk_spacing() const;

    Collar collar(double bulk_spacing) const;

  private:
    using Rules = OverlapRules<dim>;

    /// For a face that has no neighbours.
    double depth(const Face &any, double bulk) const;

    /// Whether the Cartesian grid may lack donors between it and a neighbour, so that their collars must serve each
    /// other.
    bool is_crowded(double bulk) const;

    const Regions<dim>                          &regions;
    const Face                                   face;
    const Discretization                        &discretization;
    const Rules                                  rules;
    std::vector<typename Regions<dim>::Neighbor> neighbors;
  };
}
