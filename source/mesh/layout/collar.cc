#include "mesh/layout/collar.h"

namespace hime::internal
{
  template <int dim>
  CollarPlan<dim>::CollarPlan(const Regions<dim> &regions, const Face &face, const Discretization &discretization)
    : regions(regions)
    , face(face)
    , discretization(discretization)
    , rules(discretization)
  {
    const double reach = 2 * (Rules::cartesian_hole + rules.donor_depth) + rules.fringe + 1;
    if (!regions.is_conductor(regions.region(face)))
      neighbors = regions.neighbors(face, reach * discretization.spacing);
  }

  template <int dim>
  double CollarPlan<dim>::depth(const Face &any, const double bulk) const
  {
    return rules.donor_depth * bulk +
           (any.is_outer ? hole_margin(Rules::cartesian_hole * bulk, regions.surface(any)) : 0);
  }

  template <int dim>
  bool CollarPlan<dim>::is_crowded(const double bulk) const
  {
    return std::any_of(
      neighbors.begin(), neighbors.end(),
      [&](const auto &neighbor)
      { return neighbor.gap < depth(face, bulk) + (rules.fringe + 1) * bulk + depth(neighbor.face, bulk); });
  }

  template <int dim>
  double CollarPlan<dim>::largest_bulk_spacing() const
  {
    const Surface<dim> &surface = regions.surface(face);
    const double        room    = face.is_outer ? surface.outer_radius() : surface.radius();
    const double        spare   = (dim - 1) * rules.fringe + 2.5;

    double bulk = std::min(discretization.spacing, room / (rules.donor_depth + spare));
    while (depth(face, bulk) + (spare + (is_crowded(bulk) ? rules.fringe : 0)) * bulk > (1 + 1e-9) * room)
      bulk *= 0.98;
    return bulk;
  }

  template <int dim>
  Collar CollarPlan<dim>::collar(const double bulk) const
  {
    const Surface<dim> &surface = regions.surface(face);
    const bool          spreads = face.is_outer || std::isfinite(surface.outer_radius());
    const double        widest  = (spreads ? Rules::spreading_spacing : Rules::converging_spacing) * bulk;

    Collar collar = {depth(face, bulk), depth(face, bulk) - (rules.donor_depth - rules.fringe) * bulk, bulk,
                     (spreads ? Rules::surface_spacing : 1) * widest, widest};

    // Where only the curvature has made the bulk this fine, a loose tolerance lets the lines be as far apart on the
    // surface as the overlap below it allows.
    constexpr double loose_tolerance = 3e-3;
    if (const MaterialId material = regions.materials[regions.region(face)];
        !spreads && discretization.tolerance >= loose_tolerance)
      collar.tangential_spacing = Rules::converging_spacing *
                                  std::min(discretization.spacing, discretization.medium(material).spacing) /
                                  discretization.refinement;

    for (const auto &[other, gap] : neighbors)
    {
      // A gap stays narrow over a length of about sqrt(radius * gap), which the tangential points must resolve.
      const double radius   = 1 / (1 / surface.radius() + 1 / regions.surface(other).radius());
      collar.normal_spacing = std::min(collar.normal_spacing, gap / Rules::cells_in_gap / discretization.refinement);
      collar.tangential_spacing = std::min(
        collar.tangential_spacing, std::sqrt((radius + gap) * gap) / Rules::cells_to_plane / discretization.refinement);
    }
    if (is_crowded(bulk))
      collar.depth += rules.fringe * bulk;
    return collar;
  }

  template class CollarPlan<2>;
  template class CollarPlan<3>;
}
