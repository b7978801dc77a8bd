// A particle gets stacks of fitted grids that share their tangential points. A stack starts with a collar below a
// surface, goes through any thin coatings with one grid each, and ends with a collar above a surface. Cartesian grids
// fill the core and the thick coatings between the stacks. A conductor has no grids, so a stack also ends on one.

#include "input/subjects.h"
#include "mesh/layout/collar.h"
#include "mesh/layout/cut_surface.h"

namespace hime::internal
{
  namespace
  {
    /// The tangential points of a stack on one patch.
    template <int dim>
    struct Lattice : SurfacePart<dim>
    {
      double length(const unsigned int direction) const { return this->ends[direction][1] - this->ends[direction][0]; }

      /// The cells that would span the whole range of a parameter.
      double density(const unsigned int direction) const { return cells[direction] / length(direction); }

      Index<dim - 1> cells = {};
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
      return sign * minimum_on_patch(patch, speed, 1e-3).value;
    }

    /// For each region, the spacing of its Cartesian grid. A conductor has none, nor has a thin coating.
    using BulkSpacings = std::vector<std::optional<double>>;

    /// That of the region below a surface.
    template <int dim>
    std::optional<double> bulk_spacing(const Regions<dim> &regions, const unsigned int particle,
                                       const unsigned int surface, const Discretization &discretization)
    {
      const OverlapRules<dim> rules(discretization);
      const auto             &surfaces = regions.particles[particle].surfaces;
      if (regions.is_conductor(surfaces[surface].inside))
        return std::nullopt;

      std::vector<Face> faces = {{particle, surface, false}};
      for (const unsigned int child : regions.particles[particle].children)
        if (regions.particles[child].parent->surface == surface)
          faces.push_back(regions.outer_face(child));

      double spacing = discretization.spacing;
      if (surface > 0)
      {
        // A single fitted grid is better, unless its points would spread too much.
        const Surface<dim> &inner = surfaces[surface - 1], &outer = surfaces[surface];
        const double        thickness = outer.offset - inner.offset, spread = outer.radius() / inner.radius();
        const double        fitting = thickness / (2 * rules.donor_depth + rules.fringe + rules.cartesian_hole + 1);
        if (faces.size() == 1 && (spread < 1.6 || fitting < spacing / spread))
          return std::nullopt;
        spacing = std::min(spacing, fitting);
        faces.push_back({particle, surface - 1, true});
      }

      spacing = std::min(spacing, discretization.medium(regions.materials[surfaces[surface].inside]).spacing);
      for (const Face &face : faces)
        spacing = std::min(spacing, CollarPlan<dim>(regions, face, discretization).largest_bulk_spacing());
      return spacing / discretization.refinement;
    }

    template <int dim>
    class ParticleLayout
    {
    public:
      ParticleLayout(const Regions<dim> &regions, const unsigned int particle, const Cuts &cuts,
                     const Discretization &discretization, const BulkSpacings &bulk_spacings,
                     std::vector<ComponentGrid<dim>> &grids)
        : regions(regions)
        , particle(particle)
        , cuts(cuts)
        , surfaces(regions.particles[particle].surfaces)
        , rules(discretization)
        , discretization(discretization)
        , bulk_spacings(bulk_spacings)
        , grids(grids)
      {
      }

      void lay_out()
      {
        for (unsigned int first = 0, last = 0; last < surfaces.size(); ++last)
        {
          if (bulk_spacings[surfaces[last].inside])
            add_bulk(last, *bulk_spacings[surfaces[last].inside]);
          if (const unsigned int above = surfaces[last].outside; bulk_spacings[above] || regions.is_conductor(above))
            add_stack(std::exchange(first, last + 1), last);
        }
      }

    private:
      using Rules = OverlapRules<dim>;

      /// In a conductor it has no depth, and only makes the tangential points resolve the curvature.
      Collar collar(const Face &face) const
      {
        const CollarPlan<dim> plan(regions, face, discretization);
        if (const auto bulk = bulk_spacings[regions.region(face)])
          return plan.collar(*bulk);
        const double spacing = plan.largest_bulk_spacing() / discretization.refinement;
        return {0, 0, spacing, spacing, spacing};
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

        for (const Cut &cut : cuts)
        {
          size[cut.axis]   = size[cut.axis] / 2 + 1;
          origin[cut.axis] = cut.place - cut.side * (size[cut.axis] - 1) * step;
        }

        ComponentGrid<dim> &grid = grids.emplace_back(cartesian_grid<dim>(origin, steps, size, outer.inside));
        grid.particle            = particle;
        for (const Cut &cut : cuts)
          grid.cut((cut.axis + dim - 1) % dim, cut.side, cut);
        grid.walls.push_back([outer](const Point<dim> &point) { return -outer.distance(point); });
        if (surface > 0)
          grid.walls.push_back(
            [inner = surfaces[surface - 1], margin = hole_margin(grid.smallest_hole, surfaces[surface - 1])](
              const Point<dim> &point) { return inner.distance(point) - margin; });
      }

      void add_stack(const unsigned int first, const unsigned int last)
      {
        const double bottom = surfaces[first].offset, top = surfaces[last].offset;
        const Collar below = collar({particle, first, false}), above = collar({particle, last, true});

        // Offsets, and the tangential spacing that each allows.
        std::vector<std::pair<double, double>> limits = {{bottom - below.own_depth, below.overlap_spacing},
                                                         {bottom, below.tangential_spacing},
                                                         {top, above.tangential_spacing},
                                                         {top + above.own_depth, above.overlap_spacing}};
        for (unsigned int s = first; s <= last; ++s)
          for (const unsigned int region : {surfaces[s].inside, surfaces[s].outside})
            limits.emplace_back(surfaces[s].offset, discretization.medium(regions.materials[region]).surface_spacing /
                                                      discretization.refinement);

        const auto parts = cut_surface(*surfaces[0].shape, cuts);
        AssertThrow(parts, Fault(regions.particles[particle].subject, "its grids cannot end on a mirror plane; set ",
                                 Subjects::symmetry, " to none."));
        std::vector<Lattice<dim>> lattices;
        for (const SurfacePart<dim> &part : *parts)
        {
          Lattice<dim> &lattice = lattices.emplace_back(Lattice<dim>{part});
          for (unsigned int d = 0; d < dim - 1; ++d)
            for (const auto &[offset, step] : limits)
              if (std::isfinite(step))
                lattice.cells[d] = std::max(
                  lattice.cells[d], count_cells(lattice.length(d) * extreme_speed(*part.patch, d, offset, -1), step));
        }

        // All patches share their normal lines, so the finest tangential spacing of any limits them.
        const auto normal_spacing = [&](const unsigned int s, const bool is_outer)
        {
          double limit = discretization.normal_spacing(regions.materials[regions.region({particle, s, is_outer})]);
          for (const Lattice<dim> &lattice : lattices)
            for (unsigned int d = 0; d < dim - 1; ++d)
              limit = std::min(limit, Rules::largest_aspect * extreme_speed(*lattice.patch, d, surfaces[s].offset, 1) /
                                        lattice.density(d));
          return limit;
        };

        std::vector<Layer> layers;
        const auto         add = [&](const unsigned int region, const double thickness, const double limit,
                             const double other_limit) {
          layers.push_back(
                    make_layer(thickness, std::min(limit, other_limit), regions.materials[region], discretization));
        };
        add(surfaces[first].inside, 0, below.normal_spacing, normal_spacing(first, false));
        for (unsigned int s = first; s < last; ++s)
          add(surfaces[s].outside, surfaces[s + 1].offset - surfaces[s].offset, normal_spacing(s, true),
              normal_spacing(s + 1, false));
        add(surfaces[last].outside, 0, normal_spacing(last, true), above.normal_spacing);
        match_steps(layers, rules.fewest_cells, false);

        const auto edge_on = [&](const unsigned int region)
        { return regions.is_conductor(region) ? Edge::conductor : Edge::interface; };

        const double step_below = layers.front().step, step_above = layers.back().step;
        const int    cells_below = count_cells(below.depth, step_below) + rules.fringe - 1;
        add_layer(lattices, surfaces[first].inside, bottom - cells_below * step_below, step_below, cells_below,
                  {{Edge::overlap, edge_on(surfaces[first].outside)}});
        for (unsigned int s = first; s < last; ++s)
        {
          const Layer &layer = layers[s - first + 1];
          add_layer(lattices, surfaces[s].outside, surfaces[s].offset, layer.step,
                    count_cells(layer.thickness, layer.step),
                    {{edge_on(surfaces[s].inside), edge_on(surfaces[s + 1].outside)}});
        }
        add_layer(lattices, surfaces[last].outside, top, step_above,
                  count_cells(above.depth, step_above) + rules.fringe - 1,
                  {{edge_on(surfaces[last].inside), Edge::overlap}});
      }

      /// One fitted grid on each patch. Those of the next layer must follow at once.
      void add_layer(const std::vector<Lattice<dim>> &lattices, const unsigned int region, const double from,
                     const double step, const int cells, const std::array<Edge, 2> &faces)
      {
        if (regions.is_conductor(region))
          return;
        for (const Lattice<dim> &lattice : lattices)
        {
          const auto               &patch = lattice.patch;
          ComponentGrid<dim>        grid;
          Point<dim>                first, steps;
          std::array<bool, dim - 1> is_open = {};
          double                    widest  = step;
          for (unsigned int d = 0; d < dim - 1; ++d)
          {
            std::array<int, 2> added = {};
            for (const unsigned int side : {0, 1})
              if (const auto &mirror = lattice.mirrors[d][side])
                grid.cut(d, side, *mirror);
              else if (lattice.is_closed(d))
                grid.edges[d][side] = Edge::periodic;
              else
                std::tie(grid.edges[d][side], added[side]) = std::pair(Edge::overlap, rules.patch_extension);
            steps[d]     = 1 / lattice.density(d);
            first[d]     = lattice.ends[d][0] - added[0] * steps[d];
            grid.size[d] = lattice.cells[d] + (lattice.is_closed(d) ? 0 : 1 + added[0] + added[1]);
            is_open[d]   = patch->is_periodic(d) && !lattice.is_closed(d);

            widest = std::max(widest, extreme_speed(*patch, d, from + cells * step, -1) * steps[d]);
          }
          first[dim - 1]      = from;
          steps[dim - 1]      = step;
          grid.size[dim - 1]  = cells + 1;
          grid.edges[dim - 1] = faces;

          if (surfaces[0].shape->patches().size() > 1)
            grid.depth_in_outline = [patch, first, steps, extension = rules.patch_extension](const Index<dim> &index)
            {
              Point<dim - 1> parameters;
              for (unsigned int d = 0; d < dim - 1; ++d)
                parameters[d] = first[d] + index[d] * steps[d];
              Tensor<1, dim - 1> beyond = parameters - patch->nearest_needed(parameters);
              for (unsigned int d = 0; d < dim - 1; ++d)
                beyond[d] /= steps[d];
              return extension + 0.5 - beyond.norm();
            };
          else if (!regions.zone_index.meeting(surfaces.back().box).empty())
            grid.depth_in_outline = depth_outside_zones(*patch, first[0], steps[0], grid.size[0]);

          grid.map           = std::make_shared<FittedMap<dim>>(patch, first, steps, is_open);
          grid.is_orthogonal = patch->is_orthogonal();
          grid.region        = region;
          grid.particle      = particle;
          grid.box           = cut_box(surfaces[0].box.grown(from - surfaces[0].offset + (cells + 1) * step), cuts);
          grid.smallest_hole = Rules::fitted_hole * widest;

          if (faces[1] == Edge::interface)
            grid.next = grids.size() + lattices.size();
          if (region == surfaces.back().outside)
            grid.walls = regions.particles[particle].parent ? faces_of_parent(grid.smallest_hole) : planes_of_stratum();
          grids.push_back(std::move(grid));
        }
      }

      /// A collar ends within each zone that its surface enters. It ends on a normal line, so that the two sides of
      /// the surface have the same points.
      std::function<double(const Index<dim> &)> depth_outside_zones(const SurfacePatch<dim> &outline,
                                                                    const double first, const double step,
                                                                    const int cells) const
      {
        const double        spacing = bulk_spacings[surfaces.back().outside].value();
        const Point<dim>    depths  = Box<dim>().grown(Rules::collar_in_patch * spacing).upper;
        std::vector<double> heights(cells, Rules::collar_in_patch);
        for (int i = 0; i < cells; ++i)
        {
          const Point<dim> point = outline.position(Point<dim - 1>::unit_vector(0) * (first + i * step), 0);
          if (const auto hit = regions.zone_at(point))
            heights[i] = regions.patching.zones[hit->box].height_above_core(depths, point - hit->shift) / spacing;
        }
        return [heights, cells](const Index<dim> &index) { return heights[(index[0] % cells + cells) % cells]; };
      }

      std::vector<Wall<dim>> planes_of_stratum() const
      {
        const Surface<dim>       &own  = surfaces.back();
        const ComponentGrid<dim> &bulk = grids[own.outside];

        // The stratum may lie some periods away from the particle, and its grid may reach beyond an open end.
        Box<dim> box = {bulk.box.lower, bulk.position(plus(bulk.size, filled<dim>(-1)))};
        for (const Mirror &mirror : discretization.mirrors)
          box.lower[mirror.axis] = 2 * mirror.place - box.upper[mirror.axis];

        std::vector<Wall<dim>> walls;
        for (unsigned int axis = 0; axis < dim; ++axis)
          if (const double gap = regions.gaps_to_planes(particle, axis)[0]; std::isfinite(gap))
          {
            const double shift = axis == 0 ? own.box.lower[0] - gap - regions.strata[own.outside].from : 0;
            walls.push_back([axis, from = box.lower[axis] + shift, to = box.upper[axis] + shift](
                              const Point<dim> &point) { return std::min(point[axis] - from, to - point[axis]); });
          }
        return walls;
      }

      std::vector<Wall<dim>> faces_of_parent(const double smallest_hole) const
      {
        const auto &parent = *regions.particles[particle].parent;
        const auto &around = regions.particles[parent.particle].surfaces;

        std::vector<Wall<dim>> walls = {[outer = around[parent.surface], shift = parent.shift](const Point<dim> &point)
                                        { return -outer.distance(point - shift); }};
        if (parent.surface > 0)
          walls.push_back(
            [inner = around[parent.surface - 1], shift = parent.shift, smallest_hole](const Point<dim> &point)
            { return inner.distance(point - shift) - hole_margin(smallest_hole, inner); });
        return walls;
      }

      const Regions<dim>              &regions;
      const unsigned int               particle;
      const Cuts                      &cuts;
      const std::vector<Surface<dim>> &surfaces;
      const Rules                      rules;
      const Discretization            &discretization;
      const BulkSpacings              &bulk_spacings;
      std::vector<ComponentGrid<dim>> &grids;
    };
  }

  template <int dim>
  std::vector<ComponentGrid<dim>> lay_out(const Regions<dim> &regions, const Discretization &discretization)
  {
    const Symmetry<dim>             symmetry(regions.domain, discretization.mirrors);
    std::vector<ComponentGrid<dim>> grids = lay_out_strata(regions, discretization);

    BulkSpacings bulk_spacings(regions.materials.size());
    for (const ComponentGrid<dim> &grid : grids)
      if (!regions.is_conductor(grid.region))
        bulk_spacings[grid.region] = grid.smallest_hole / OverlapRules<dim>::cartesian_hole;
    for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
      for (unsigned int s = 0; s < regions.particles[particle].surfaces.size(); ++s)
        bulk_spacings[regions.particles[particle].surfaces[s].inside] =
          bulk_spacing(regions, particle, s, discretization);

    for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
      if (const auto cuts = symmetry.cuts_of(regions.particles[particle].surfaces.back().box))
        ParticleLayout<dim>(regions, particle, *cuts, discretization, bulk_spacings, grids).lay_out();
    return grids;
  }

  template std::vector<ComponentGrid<2>> lay_out(const Regions<2> &, const Discretization &);
  template std::vector<ComponentGrid<3>> lay_out(const Regions<3> &, const Discretization &);
}
