// A particle gets stacks of fitted grids that share their tangential points. A stack starts with a collar below a
// surface, goes through any thin coatings with one grid each, and ends with a collar above a surface. Cartesian grids
// fill the core and the thick coatings between the stacks.

#include "geometry/surface_search.h"
#include "mesh/layout.h"

namespace hime::internal
{
  namespace
  {
    /// A fitted grid with an interface on one face, which overlaps a Cartesian grid.
    struct Collar
    {
      /// Of the first interpolated line, and of the layer in which the Cartesian grid has no discretization points.
      double depth, own_depth;

      /// The most that the normal spacing may be, and the tangential spacing at the surface.
      double normal_spacing, tangential_spacing;

      /// That of the Cartesian grid.
      double bulk_spacing;
    };

    /// The tangential points of a stack on one patch.
    template <int dim>
    struct Lattice
    {
      std::shared_ptr<const SurfacePatch<dim>> patch;
      Index<dim - 1>                           cells;
    };

    /// The extreme length of a patch's tangent in one direction: the least for `sign` 1, the greatest for -1.
    template <int dim>
    double extreme_speed(const SurfacePatch<dim> &patch, const unsigned int direction, const double offset,
                         const double sign)
    {
      constexpr double   step = 1e-4;
      Tensor<1, dim - 1> half;
      half[direction]  = step / 2;
      const auto speed = [&](const Point<dim - 1> &s)
      { return sign * patch.position(s + half, offset).distance(patch.position(s - half, offset)) / step; };
      return sign * minimum_on_patch(patch, speed, 1e-3);
    }

    template <int dim>
    class ParticleLayout
    {
    public:
      ParticleLayout(const Regions<dim> &regions, const unsigned int particle, const Discretization &discretization,
                     std::vector<ComponentGrid<dim>> &grids)
        : regions(regions)
        , particle(particle)
        , surfaces(regions.particles[particle].surfaces)
        , rules(discretization.order)
        , discretization(discretization)
        , spacing(discretization.spacing)
        , grids(grids)
      {
      }

      void lay_out()
      {
        // The collar inside must end well short of the center, where its lines meet.
        double below = std::min(spacing, surfaces[0].radius() / (rules.donor_depth + 2 * rules.fringe + 2.5));
        add_bulk(0, below);

        for (unsigned int first = 0, last = 0; last < surfaces.size(); ++last)
          if (last + 1 == surfaces.size())
            add_stack(first, last, below, outermost_collar());
          else if (const auto above = bulk_spacing_of_coating(last + 1))
          {
            add_stack(first, last, below, collar_above(surfaces[last], *above));
            add_bulk(last + 1, *above);
            first = last + 1;
            below = *above;
          }
      }

    private:
      using Rules = OverlapRules<dim>;

      /// Nothing if the coating below a surface is better off as a single fitted grid.
      std::optional<double> bulk_spacing_of_coating(const unsigned int surface) const
      {
        const double inner = surfaces[surface - 1].radius(), outer = surfaces[surface].radius();
        const double fitting = (outer - inner) / (2 * rules.donor_depth + rules.fringe + Rules::cartesian_hole + 1);
        if (outer < 1.6 * inner || fitting < spacing * inner / outer)
          return std::nullopt;
        return std::min(spacing, fitting);
      }

      Collar collar_above(const Surface<dim> &surface, const double bulk) const
      {
        const double margin = hole_margin(Rules::cartesian_hole * bulk, surface);
        return {margin + rules.donor_depth * bulk, margin + rules.fringe * bulk, bulk, Rules::surface_spacing * bulk,
                bulk};
      }

      Collar outermost_collar() const
      {
        const Surface<dim> &own    = surfaces.back();
        const double        bulk   = grids[own.outside].smallest_hole / Rules::cartesian_hole;
        Collar              collar = collar_above(own, bulk);

        const double reach      = 2 * (Rules::cartesian_hole + rules.donor_depth) + rules.fringe + 1;
        bool         is_crowded = false;
        for (const auto &[other, gap] : regions.neighbors(particle, reach * bulk))
        {
          // A gap stays narrow over a length of about sqrt(radius * gap), which the tangential points must resolve.
          const Surface<dim> &neighbor = regions.particles[other].surfaces.back();
          const double        radius   = 1 / (1 / own.radius() + 1 / neighbor.radius());
          collar.normal_spacing        = std::min(collar.normal_spacing, gap / Rules::cells_in_gap);
          collar.tangential_spacing =
            std::min(collar.tangential_spacing, std::sqrt((radius + gap) * gap) / Rules::cells_to_plane);
          is_crowded |= gap < collar.depth + (rules.fringe + 1) * bulk + collar_above(neighbor, bulk).depth;
        }

        // Between close neighbours the Cartesian grid has no donors, so the collars must serve each other.
        if (is_crowded)
          collar.depth += rules.fringe * bulk;
        return collar;
      }

      /// The Cartesian grid below a surface.
      void add_bulk(const unsigned int surface, const double step)
      {
        const Surface<dim> outer = surfaces[surface];
        Point<dim>         origin;
        Tensor<1, dim>     steps;
        Index<dim>         size;
        for (unsigned int d = 0; d < dim; ++d)
        {
          size[d]   = count_cells(outer.box.upper[d] - outer.box.lower[d], step) + 1;
          origin[d] = (outer.box.lower[d] + outer.box.upper[d] - (size[d] - 1) * step) / 2;
          steps[d]  = step;
        }

        ComponentGrid<dim> &grid = grids.emplace_back(cartesian_grid<dim>(origin, steps, size, outer.inside));
        grid.particle            = particle;
        grid.walls.push_back([outer](const Point<dim> &point) { return -outer.distance(point); });
        if (surface > 0)
          grid.walls.push_back(
            [inner = surfaces[surface - 1], margin = hole_margin(grid.smallest_hole, surfaces[surface - 1])](
              const Point<dim> &point) { return inner.distance(point) - margin; });
      }

      void add_stack(const unsigned int first, const unsigned int last, const double below, const Collar &above)
      {
        const double bottom = surfaces[first].offset, top = surfaces[last].offset;

        std::vector<Lattice<dim>> lattices;
        for (const auto &patch : surfaces[0].shape->patches())
        {
          Lattice<dim> &lattice = lattices.emplace_back(Lattice<dim>{patch, {}});
          for (unsigned int d = 0; d < dim - 1; ++d)
            for (const auto &[offset, step] : {std::pair(bottom, below),
                                               {top, above.tangential_spacing},
                                               {top + above.own_depth, above.bulk_spacing}})
              lattice.cells[d] = std::max(lattice.cells[d], count_cells(extreme_speed(*patch, d, offset, -1), step));
        }

        // All patches share their normal lines, so the finest tangential spacing of any limits them.
        const auto normal_spacing = [&](const double offset, const unsigned int region, double limit)
        {
          limit = std::min(limit, discretization.normal_spacing(regions.materials[region]));
          for (const auto &[patch, cells] : lattices)
            for (unsigned int d = 0; d < dim - 1; ++d)
              limit = std::min(limit, Rules::largest_aspect * extreme_speed(*patch, d, offset, 1) / cells[d]);
          return limit;
        };

        std::vector<Layer> layers = {{0, normal_spacing(bottom, surfaces[first].inside, below)}};
        for (unsigned int s = first; s < last; ++s)
          layers.push_back({surfaces[s + 1].offset - surfaces[s].offset,
                            normal_spacing(surfaces[s].offset, surfaces[s].outside, spacing)});
        layers.push_back({0, normal_spacing(top, surfaces[last].outside, above.normal_spacing)});
        match_steps(layers, rules.fewest_cells, false);

        const double step_below = layers.front().step, step_above = layers.back().step;
        const int    cells_below = count_cells(rules.donor_depth * below, step_below) + rules.fringe - 1;
        add_layer(lattices, surfaces[first].inside, bottom - cells_below * step_below, step_below, cells_below,
                  {{Edge::overlap, Edge::interface}});
        for (unsigned int s = first; s < last; ++s)
        {
          const auto [thickness, step] = layers[s - first + 1];
          add_layer(lattices, surfaces[s].outside, surfaces[s].offset, step, count_cells(thickness, step),
                    {{Edge::interface, Edge::interface}});
        }
        add_layer(lattices, surfaces[last].outside, top, step_above,
                  count_cells(above.depth, step_above) + rules.fringe - 1, {{Edge::interface, Edge::overlap}});
      }

      /// One fitted grid on each patch. Those of the next layer must follow at once.
      void add_layer(const std::vector<Lattice<dim>> &lattices, const unsigned int region, const double from,
                     const double step, const int cells, const std::array<Edge, 2> &faces)
      {
        for (const auto &[patch, tangential_cells] : lattices)
        {
          ComponentGrid<dim> grid;
          Point<dim>         first, steps;
          double             widest = step;
          for (unsigned int d = 0; d < dim - 1; ++d)
          {
            const int  added = patch->is_periodic(d) ? 0 : rules.patch_extension;
            const Edge edge  = patch->is_periodic(d) ? Edge::periodic : Edge::overlap;
            steps[d]         = 1. / tangential_cells[d];
            first[d]         = -added * steps[d];
            grid.size[d]     = tangential_cells[d] + (patch->is_periodic(d) ? 0 : 1 + 2 * added);
            grid.edges[d]    = {{edge, edge}};
            widest           = std::max(widest, extreme_speed(*patch, d, from + cells * step, -1) * steps[d]);
          }
          first[dim - 1]      = from;
          steps[dim - 1]      = step;
          grid.size[dim - 1]  = cells + 1;
          grid.edges[dim - 1] = faces;

          if (lattices.size() > 1)
            grid.depth_in_outline =
              [patch = patch, first, steps, extension = rules.patch_extension](const Index<dim> &index)
            {
              Point<dim - 1> parameters;
              for (unsigned int d = 0; d < dim - 1; ++d)
                parameters[d] = first[d] + index[d] * steps[d];
              Tensor<1, dim - 1> beyond = parameters - patch->nearest_needed(parameters);
              for (unsigned int d = 0; d < dim - 1; ++d)
                beyond[d] /= steps[d];
              return extension + 0.5 - beyond.norm();
            };

          grid.map           = std::make_shared<FittedMap<dim>>(patch, first, steps);
          grid.is_orthogonal = patch->is_orthogonal();
          grid.region        = region;
          grid.particle      = particle;
          grid.box           = surfaces[0].box.grown(from + (cells + 1) * step);
          grid.smallest_hole = Rules::fitted_hole * widest;
          if (faces[1] == Edge::interface)
            grid.next = grids.size() + lattices.size();
          if (region < regions.strata.size() && !regions.is_seamless())
            grid.walls.push_back(ends_of_stratum());
          grids.push_back(std::move(grid));
        }
      }

      Wall<dim> ends_of_stratum() const
      {
        const Surface<dim>       &own    = surfaces.back();
        const ComponentGrid<dim> &bulk   = grids[own.outside];
        Index<dim>                corner = {};
        corner[dim - 1]                  = bulk.size[dim - 1] - 1;

        // The stratum may lie a period away from the particle.
        const double shift = own.box.lower[0] - regions.gaps_to_planes(particle)[0] - regions.strata[own.outside].from;
        return [from = bulk.box.lower[0] + shift, to = bulk.position(corner)[0] + shift](const Point<dim> &point)
        { return std::min(point[0] - from, to - point[0]); };
      }

      const Regions<dim>              &regions;
      const unsigned int               particle;
      const std::vector<Surface<dim>> &surfaces;
      const Rules                      rules;
      const Discretization            &discretization;
      const double                     spacing;
      std::vector<ComponentGrid<dim>> &grids;
    };
  }

  template <int dim>
  std::vector<ComponentGrid<dim>> lay_out(const Regions<dim> &regions, const Discretization &discretization)
  {
    std::vector<ComponentGrid<dim>> grids = lay_out_strata(regions, discretization);
    for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
      ParticleLayout<dim>(regions, particle, discretization, grids).lay_out();
    return grids;
  }

  template std::vector<ComponentGrid<2>> lay_out(const Regions<2> &, const Discretization &);
  template std::vector<ComponentGrid<3>> lay_out(const Regions<3> &, const Discretization &);
}
