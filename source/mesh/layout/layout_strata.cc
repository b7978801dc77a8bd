#include "input/subjects.h"
#include "mesh/layout/collar.h"
#include "mesh/tile.h"

namespace hime::internal
{
  int count_cells(const double length, const double spacing)
  {
    constexpr double most_cells = 1e8;
    const double     count      = std::ceil(length / spacing - 1e-9);
    AssertThrow(count <= most_cells, TooManyCells(Subjects::grid_spacing, "a length of ", length,
                                                  " would need cells of ", spacing, ", which are too many."));
    return std::max(1, static_cast<int>(count));
  }

  namespace
  {
    /// The largest step that is stable next to another layer. The numbers leave a margin to the eigenvalues of a planar
    /// interface, for contrasts up to 400 in ε and 30 in μ.
    double largest_step(const Layer &own, const Layer &other)
    {
      if (!own.medium || !other.medium)
        return own.step;

      // A wave may take only so much longer to cross a cell on the slow side.
      const auto ratio = [](const Discretization::Medium &slow, const Discretization::Medium &fast)
      { return (slow.permeability > fast.permeability ? 1.3 : 3.5) * slow.speed / fast.speed; };

      constexpr double usual = 3;
      return other.step * (own.medium->speed < other.medium->speed
                             ? std::min(usual, ratio(*own.medium, *other.medium))
                             : std::max(usual, 2 / ratio(*other.medium, *own.medium)));
    }
  }

  void match_steps(std::vector<Layer> &layers, const int fewest_cells, const bool is_ring)
  {

    const std::size_t n = layers.size();
    for (bool is_done = false; !std::exchange(is_done, true);)
      for (std::size_t i = 0; i < n; ++i)
      {
        double step = layers[i].step;
        if (i > 0 || is_ring)
          step = std::min(step, largest_step(layers[i], layers[(i + n - 1) % n]));
        if (i + 1 < n || is_ring)
          step = std::min(step, largest_step(layers[i], layers[(i + 1) % n]));
        if (layers[i].thickness > 0)
          step = layers[i].thickness / std::max(fewest_cells, count_cells(layers[i].thickness, step));
        is_done &= step == std::exchange(layers[i].step, step);
      }
  }

  namespace
  {
    /// The cells to add beyond an open side, so that no hole comes near it.
    template <int dim>
    int padding(const Regions<dim> &regions, const unsigned int stratum, const unsigned int axis,
                const unsigned int side, const double spacing, const double step, const bool absorbs = true)
    {
      const double clearance = absorbs ? OverlapRules<dim>::cells_to_absorber : OverlapRules<dim>::cells_to_plane;
      double       missing   = 0;
      for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
        if (const Surface<dim> &surface = regions.particles[particle].surfaces.back();
            axis > 0 || surface.outside == stratum)
          missing =
            std::max(missing, clearance * spacing + hole_margin(OverlapRules<dim>::cartesian_hole * spacing, surface) -
                                regions.gaps_to_planes(particle, axis)[side]);
      for (const Zone<dim> &zone : regions.patching.zones)
        missing = std::max(
          missing, OverlapRules<dim>::cells_beyond_patch * spacing +
                     (side == 0 ? regions.domain.lower - zone.box.lower : zone.box.upper - regions.domain.upper)[axis]);
      return missing > 0 ? count_cells(missing, step) : 0;
    }

    /// An absorber reflects less the more cells it has, so it keeps its thickness on finer grids.
    template <int dim>
    int absorbing_cells(const Domain<dim> &domain, const Discretization &discretization, const double spacing)
    {
      constexpr int    fewest          = 14;
      constexpr double share_of_domain = 0.1;
      if (discretization.absorbing_cells > 0)
        return static_cast<int>(discretization.absorbing_cells);

      // Three more cells reflect a tenth as much.
      if (discretization.tolerance > 0)
        return std::max(8,
                        static_cast<int>(std::ceil(fewest + 3 * std::log10(1e-4 / discretization.tolerance) - 1e-9)));
      double shortest = std::numeric_limits<double>::infinity();
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (!domain.is_periodic(axis))
          shortest = std::min(shortest, domain.upper[axis] - domain.lower[axis]);
      return std::max(fewest, count_cells(share_of_domain * shortest, spacing));
    }

    /// What a side of the domain makes of the edge of a grid, unless an absorber lies there.
    Edge edge_for(const Boundary boundary)
    {
      switch (boundary)
      {
      case Boundary::periodic:
        return Edge::periodic;
      case Boundary::open:
        return Edge::boundary;
      case Boundary::conductor:
        return Edge::mirror;
      }
      throw Error("A side of the domain has a condition that hime does not know.");
    }

    /// The number of cells along an axis of the part of the domain that is kept, and their length. Beyond an open side
    /// half a cell may be added, so that they stay as square as those of the whole: a small body feels any difference.
    template <int dim>
    std::pair<int, double> lateral_cells(const Domain<dim> &domain, const Symmetry<dim> &symmetry,
                                         const unsigned int axis, const double largest, const int fewest = 1)
    {
      const double length = domain.upper[axis] - domain.lower[axis];
      const int    cells = std::max(fewest, count_cells(length, largest)), half = (cells + 1) / 2;
      if (symmetry.across(axis) == nullptr)
        return {cells, length / cells};
      return {half, length / (domain.boundaries[axis][1] == Boundary::open ? cells : 2 * half)};
    }

    /// Gives the grid of a stratum its planes of symmetry and its phases. Where the edges of the whole grid would be
    /// joined, the half has a second plane.
    template <int dim>
    void add_images(const Domain<dim> &domain, const Symmetry<dim> &symmetry, ComponentGrid<dim> &grid)
    {
      for (unsigned int d = 0; d < dim; ++d)
      {
        const unsigned int axis = axis_of<dim>(d);
        grid.has_phase[d]       = domain.bloch_vector[axis] != 0;
        if (const Mirror *const mirror = symmetry.across(axis))
        {
          if (grid.edges[d][1] == Edge::periodic)
            grid.cut(d, 1, *mirror);
          grid.cut(d, 0, *mirror);
        }
      }
    }

    /// The one grid of a domain with a matched absorber.
    template <int dim>
    ComponentGrid<dim> grid_with_absorber(const Regions<dim> &regions, const Discretization &discretization,
                                          const double largest)
    {
      // Enough for a rule of fourth order on the sides.
      constexpr int fewest_cells = 8;

      const Domain<dim>                  &domain = regions.domain;
      const int                           depth  = absorbing_cells(domain, discretization, largest);
      const Symmetry<dim>                 symmetry(domain, discretization.mirrors);
      Point<dim>                          origin = symmetry.kept.lower;
      Tensor<1, dim>                      spacing;
      Index<dim>                          size;
      std::array<Edge, dim>               edges;
      std::array<std::array<int, 2>, dim> absorbing = {};
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const auto &ends   = domain.boundaries[axis];
        const bool  is_cut = symmetry.across(axis) != nullptr;
        const auto [cells, step] =
          lateral_cells(domain, symmetry, axis, largest, domain.is_periodic(axis) ? 1 : fewest_cells);
        spacing[axis] = step;
        size[axis]    = cells + (domain.is_periodic(axis) && !is_cut ? 0 : 1);

        // An absorber is closed in itself, so its edge is like that of the other end, or periodic.
        const Boundary other = ends[ends[0] == Boundary::open ? 1 : 0];
        edges[axis]          = other == Boundary::open ? Edge::periodic : edge_for(other);
        for (const unsigned int side : {0, 1})
          if (ends[side] == Boundary::open && !(is_cut && side == 0))
          {
            absorbing[axis][side] =
              AbsorberLines::leading + depth + AbsorberLines::pinned(is_cut ? Edge::mirror : edges[axis]);
            const int added = absorbing[axis][side] + padding(regions, 0, axis, side, largest, spacing[axis]);
            size[axis] += added;
            origin[axis] -= side == 0 ? added * spacing[axis] : 0;
          }
      }

      ComponentGrid<dim> grid = cartesian_grid<dim>(origin, spacing, size, 0);
      for (unsigned int d = 0; d < dim; ++d)
      {
        grid.edges[d].fill(edges[axis_of<dim>(d)]);
        grid.absorbing[d] = absorbing[axis_of<dim>(d)];
      }
      add_images(domain, symmetry, grid);
      return grid;
    }

    /// The grids of the strata, point for point on their faces.
    template <int dim>
    class StrataLayout
    {
    public:
      StrataLayout(const Regions<dim> &regions, const Discretization &discretization, const double largest)
        : regions(regions)
        , domain(regions.domain)
        , discretization(discretization)
        , rules(discretization)
        , largest(largest)
        , is_stretched(stretched_sides(domain, regions.strata, discretization))
        , symmetry(domain, discretization.mirrors)
      {
        for (unsigned int axis = 1; axis < dim; ++axis)
        {
          const bool is_cut        = symmetry.across(axis) != nullptr;
          const auto [cells, step] = lateral_cells(domain, symmetry, axis, largest);
          lateral[axis] = {symmetry.kept.lower[axis], step, cells + (domain.is_periodic(axis) && !is_cut ? 0 : 1)};
          for (const unsigned int side : {0, 1})
            if (is_stretched[axis][side] && !(is_cut && side == 0))
              add_absorber(lateral[axis], 0, axis, side, 0);
          close(lateral[axis], axis);
        }
      }

      bool has_stretch() const { return is_stretched != decltype(is_stretched){}; }

      std::vector<ComponentGrid<dim>> grids() const
      {
        const std::vector<Layer>        layers = matched_layers();
        std::vector<ComponentGrid<dim>> result;
        for (unsigned int s = 0; s < layers.size(); ++s)
        {
          std::array<Axis, dim> axes = lateral;
          axes[0]                    = across(s, layers[s].step);

          Point<dim>     origin;
          Tensor<1, dim> spacing;
          Index<dim>     size;
          for (unsigned int axis = 0; axis < dim; ++axis)
            std::tie(origin[axis], spacing[axis], size[axis]) =
              std::tie(axes[axis].first, axes[axis].step, axes[axis].size);

          ComponentGrid<dim> &grid = result.emplace_back(cartesian_grid<dim>(origin, spacing, size, s));
          for (unsigned int d = 0; d < dim; ++d)
          {
            const Axis &axis  = axes[axis_of<dim>(d)];
            grid.edges[d]     = axis.edges;
            grid.stretches[d] = axis.stretches;
            grid.absorbing[d] = {{axis.stretches[0].lines, axis.stretches[1].lines}};
          }
          add_images(domain, symmetry, grid);
          if (grid.edges[dim - 1][1] == Edge::interface)
            grid.next = (s + 1) % layers.size();
        }
        return result;
      }

    private:
      /// The lines of a grid along one axis.
      struct Axis
      {
        double first = 0, step = 0;
        int    size = 0;

        std::array<Stretch, 2> stretches = {};
        std::array<Edge, 2>    edges     = {};

        void add(const unsigned int side, const int lines)
        {
          size += lines;
          first -= side == 0 ? lines * step : 0;
        }
      };

      void add_absorber(Axis &own, const unsigned int stratum, const unsigned int axis, const unsigned int side,
                        const int least_padding) const
      {
        own.stretches[side] = choose_stretch(domain, regions.strata, discretization, largest, own.step);
        own.add(side, own.stretches[side].lines + std::max({Stretch::margin, least_padding,
                                                            padding(regions, stratum, axis, side, largest, own.step)}));
      }

      /// An absorber ends on a mirror. Where a wave may come along x, two across y or z are joined instead.
      void close(Axis &own, const unsigned int axis) const
      {
        for (const unsigned int side : {0, 1})
          own.edges[side] =
            !is_stretched[axis][side]
              ? edge_for(domain.boundaries[axis][side])
              : (axis > 0 && is_stretched[axis][1 - side] && (regions.is_open(0) || regions.is_open(1)) ? Edge::periodic
                                                                                                        : Edge::mirror);
      }

      std::vector<Layer> matched_layers() const
      {
        double largest_in_x = largest;
        for (unsigned int axis = 1; axis < dim && !regions.is_seamless(); ++axis)
          largest_in_x = std::min(largest_in_x, rules.largest_aspect * lateral[axis].step);

        std::vector<Layer> layers;
        for (unsigned int s = 0; s < regions.strata.size(); ++s)
        {
          const Stratum &stratum = regions.strata[s];
          const double   length  = stratum.to - stratum.from;
          const double   step    = regions.is_seamless()
                                     ? largest_in_x
                                     : std::min(largest_in_x, discretization.normal_spacing(stratum.material));

          // Beyond an open end the material goes on, so a sliver there need not have small cells. In one that may
          // absorb, the flux through the end needs a line on that.
          const auto may_overhang = [&](const unsigned int side)
          { return regions.is_open(s, 0, side) && (regions.has_open_sides() || !is_stretched[0][side]); };
          const bool is_sliver = (may_overhang(0) || may_overhang(1)) && length < rules.fewest_cells * step;
          layers.push_back(make_layer(is_sliver ? 0 : length, step, stratum.material, discretization));
        }
        match_steps(layers, regions.is_seamless() ? 1 : rules.fewest_cells, domain.is_periodic(0));
        return layers;
      }

      Axis across(const unsigned int s, const double step) const
      {
        const Stratum &stratum = regions.strata[s];
        const int      cells   = count_cells(stratum.to - stratum.from, step);

        Axis own = {regions.is_open(s, 0, 0) ? stratum.to - cells * step : stratum.from, step,
                    cells + (regions.is_seamless() ? 0 : 1)};
        for (const unsigned int side : {0, 1})
          if (regions.is_open(s, 0, side) && is_stretched[0][side])
            add_absorber(own, s, 0, side, rules.fewest_cells + Tile<dim>::halo - cells);
          else if (regions.is_open(s, 0, side))
            own.add(side, std::max(rules.fewest_cells - cells, padding(regions, s, 0, side, largest, step, false)));
        close(own, 0);

        const unsigned int n = regions.strata.size();
        for (const unsigned int side : {0, 1})
          if (!regions.is_seamless() && (domain.is_periodic(0) || s != regions.stratum_at_end(side)))
            own.edges[side] = regions.is_conductor((s + (side == 0 ? n - 1 : 1)) % n) ? Edge::mirror : Edge::interface;
        return own;
      }

      const Regions<dim>                        &regions;
      const Domain<dim>                         &domain;
      const Discretization                      &discretization;
      const OverlapRules<dim>                    rules;
      const double                               largest;
      const std::array<std::array<bool, 2>, dim> is_stretched;
      const Symmetry<dim>                        symmetry;

      /// Those along y and z, which all strata share.
      std::array<Axis, dim> lateral;
    };
  }

  template <int dim>
  double spacing_of_strata(const Regions<dim> &regions, const Discretization &discretization)
  {
    using Rules = OverlapRules<dim>;
    const Rules rules(discretization);

    double spacing = discretization.spacing;
    for (const Stratum &stratum : regions.strata)
      if (regions.strata.size() > 1 && !(regions.is_covered(stratum.from) && regions.is_covered(stratum.to)))
        spacing = std::min(spacing, discretization.medium(stratum.material).surface_spacing);

    for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
    {
      const Surface<dim> &surface = regions.particles[particle].surfaces.back();
      if (regions.particles[particle].parent || regions.is_conductor(surface.outside))
        continue;

      if (std::isfinite(surface.outer_radius()))
        spacing = std::min(
          spacing, CollarPlan<dim>(regions, regions.outer_face(particle), discretization).largest_bulk_spacing());
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (const double gap = regions.gaps_to_planes(particle, axis)[side];
              axis > 0 ? regions.domain.boundaries[axis][side] != Boundary::open
                       : !regions.is_open(surface.outside, 0, side))
            spacing = std::min({spacing, gap / Rules::cells_to_plane,
                                (gap + surface.radius()) / (Rules::cells_to_plane + Rules::cartesian_hole)});

      // A fitted grid must not reach beyond the nearest periodic images.
      for (unsigned int d = 0; d < dim; ++d)
        if (regions.domain.is_periodic(d))
          spacing = std::min(spacing, (regions.domain.upper[d] - regions.domain.lower[d]) /
                                        (Rules::cartesian_hole + rules.donor_depth + 2 * rules.fringe + 1));
    }
    return spacing / discretization.refinement;
  }

  template <int dim>
  std::vector<ComponentGrid<dim>> lay_out_strata(const Regions<dim> &regions, const Discretization &discretization)
  {
    const double            largest = spacing_of_strata(regions, discretization);
    const StrataLayout<dim> layout(regions, discretization, largest);
    if (regions.has_open_sides() && !layout.has_stretch())
      return {grid_with_absorber(regions, discretization, largest)};
    return layout.grids();
  }

  template double                        spacing_of_strata(const Regions<2> &, const Discretization &);
  template double                        spacing_of_strata(const Regions<3> &, const Discretization &);
  template std::vector<ComponentGrid<2>> lay_out_strata(const Regions<2> &, const Discretization &);
  template std::vector<ComponentGrid<3>> lay_out_strata(const Regions<3> &, const Discretization &);
}
