#pragma once

#include <hime/mesh/composite_grid.h>

#include "base/fault.h"
#include "geometry/regions.h"
#include "mesh/component_grid.h"
#include "mesh/layout/symmetry.h"

namespace hime::internal
{
  /// The distances, in cells, that decide how grids must overlap.
  template <int dim>
  struct OverlapRules
  {
    explicit OverlapRules(const Discretization &discretization)
      : fringe(static_cast<int>(discretization.order) / 2 + 1)
      , patch_extension(fringe + 2)
      , fewest_cells(static_cast<int>(std::lround((discretization.order + 1) * discretization.refinement)))
      , donor_depth(fringe + 1.5 * std::sqrt(dim))
    {
    }

    /// The lines of interpolated points, as many as the dissipation reaches.
    int fringe;

    /// How far a surface patch reaches into its neighbours.
    int patch_extension;

    /// Between two faces, so that ghost values can be extrapolated and the dissipation has a stencil.
    int fewest_cells;

    /// From the edge of a hole to where a Cartesian grid has a whole stencil of donors, if need be one point off
    /// centre at order 4. More would do harm: the two solutions in an overlap can differ by a standing wave, which in
    /// a wide one is too long for the dissipation, and grows when it meets a resonance of a body.
    double donor_depth;

    /// Across a gap between two fitted grids, and between a particle and a plane or an absorber.
    static constexpr double cells_in_gap = 10, cells_to_plane = 9, cells_to_absorber = 12;

    /// How far a Cartesian grid is discretized within a patch, and how far it goes on beyond one towards an open side.
    static constexpr double cells_in_patch = 3, cells_beyond_patch = 7;

    /// How far a collar reaches into a patch, with its fringe, as measured on its surface.
    static constexpr double collar_in_patch = 8;

    /// The radius of the smallest hole in a Cartesian and in a fitted grid.
    static constexpr double cartesian_hole = 4, fitted_hole = 1.5;

    /// The widest tangential spacing where a collar meets its Cartesian grid, if its lines spread or converge. In 3D
    /// most of a patch is finer than that, and its finest cell sets the time step, so a little more saves more time
    /// than it adds error.
    static constexpr double spreading_spacing = dim == 2 ? 1 : 1.1, converging_spacing = dim == 2 ? 1 : 1.2;

    /// The part of that on a surface. A collar's points spread out above it, by less the finer the grid. Leaving
    /// them a fixed room makes all spacings shrink in proportion, as a convergence study needs.
    static constexpr double surface_spacing = 0.8;

    /// The ghost solve is unstable if the normal spacing exceeds the tangential one by more than a quarter.
    static constexpr double largest_aspect = 1.2;
  };

  /// The grids would have more cells than can be counted.
  class TooManyCells : public Fault
  {
  public:
    using Fault::Fault;
  };

  /// The lines of an absorber, from the inside out.
  namespace AbsorberLines
  {
    /// These do not absorb, but their stencils reach those that do.
    constexpr int leading = 2;

    /// These hold the incident wave alone. A mirror may spoil the outermost.
    constexpr int pinned(const Edge edge)
    {
      return edge == Edge::periodic ? 2 : 3;
    }
  }

  /// The number of cells no longer than `spacing` that fill `length`. Throws if it is absurd.
  int count_cells(double length, double spacing);

  /// One of several layers that meet on interfaces.
  struct Layer
  {
    /// Zero for a layer that ends in an overlap, and so need not have whole cells.
    double thickness;

    double step;

    /// None in a conductor, which meets nothing.
    std::optional<Discretization::Medium> medium;
  };

  inline Layer make_layer(const double thickness, const double step, const MaterialId material,
                          const Discretization &discretization)
  {
    if (material == perfect_conductor)
      return {0, step, std::nullopt};
    return {thickness, step, discretization.medium(material)};
  }

  /// Lowers the steps until they fit the thicknesses, and suit each other on the two sides of each interface.
  /// In a ring, the last layer meets the first.
  void match_steps(std::vector<Layer> &layers, int fewest_cells, bool is_ring);

  /// The spacing that resolves the plasmons on the planes, and leaves room for an overlap between each particle and the
  /// planes, and in its hollows.
  template <int dim>
  double spacing_of_strata(const Regions<dim> &regions, const Discretization &discretization);

  /// One Cartesian grid for each stratum, in their order. That of a conductor will have no tiles.
  template <int dim>
  std::vector<ComponentGrid<dim>> lay_out_strata(const Regions<dim> &regions, const Discretization &discretization);

  /// Those of the strata, and then the grids in and around each particle.
  template <int dim>
  std::vector<ComponentGrid<dim>> lay_out(const Regions<dim> &regions, const Discretization &discretization);

  /// A Cartesian grid with `size` points along each axis of space, all of whose edges are overlaps.
  template <int dim>
  ComponentGrid<dim> cartesian_grid(const Point<dim> &origin, const Tensor<1, dim> &spacing, const Index<dim> &size,
                                    const unsigned int region)
  {
    ComponentGrid<dim> grid;
    grid.map          = std::make_shared<CartesianMap<dim>>(origin, spacing);
    grid.region       = region;
    grid.is_cartesian = true;
    for (unsigned int d = 0; d < dim; ++d)
    {
      grid.size[d]  = size[axis_of<dim>(d)];
      grid.edges[d] = {{Edge::overlap, Edge::overlap}};
      grid.reflections[d].fill(Image::reflected(axis_of<dim>(d)));
      grid.smallest_hole = std::max(grid.smallest_hole, OverlapRules<dim>::cartesian_hole * spacing[d]);
    }
    grid.box = {origin, grid.position(grid.size)};
    return grid;
  }

  /// How far a grid keeps away from the outside of a surface.
  template <int dim>
  double hole_margin(const double smallest_hole, const Surface<dim> &surface)
  {
    return std::max(0., smallest_hole - surface.radius());
  }
}
