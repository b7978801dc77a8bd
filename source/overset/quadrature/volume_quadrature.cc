#include "overset/quadrature/quadrature_nodes.h"

namespace hime::internal
{
  namespace
  {
    /// The integrals over the middle cell of the polynomials through four or six points.
    const std::vector<double> &factors_of_cell(const unsigned int order)
    {
      static const std::vector<double> four = {-1. / 24, 13. / 24, 13. / 24, -1. / 24},
                                       six  = {11. / 1440,  -93. / 1440, 802. / 1440,
                                               802. / 1440, -93. / 1440, 11. / 1440};
      return order == 2 ? four : six;
    }

    /// A rule for the part of a box that lies within a drum (-1) or outside it (1).
    template <int dim>
    void add_rule_beside(const Drum<dim> &drum, const Box<dim> &box, const double sign, Rule<dim> &rule,
                         const int depth = 0)
    {
      // The box of its zone has cut off what lies beyond the ends of a drum along a coordinate.
      const auto heights = [&](const Point<dim> &point)
      {
        std::array<double, 2> both = drum.heights(point);
        if (drum.axis.coordinate())
          both[1] = -drum.radius;
        return both;
      };
      const auto height = [&](const Point<dim> &point)
      { return sign * -std::max(heights(point)[0], heights(point)[1]); };

      constexpr int deepest = 2;
      const bool    is_cut  = std::abs(height(box.center())) < box.radius(),
                 is_at_rim = is_cut && std::min(heights(box.center())[0], heights(box.center())[1]) > -2 * box.radius();
      if (is_at_rim && depth < deepest)
        for (unsigned int child = 0; child < 1 << dim; ++child)
          add_rule_beside(drum, box.child(child), sign, rule, depth + 1);
      else
        for (const auto &node : is_cut && !is_at_rim ? cut_rules<dim>(box, height).inside : gauss_rule(box))
          if ((is_cut && !is_at_rim) || height(node.first) < 0)
            rule.push_back(node);
    }

    /// Sums weights at the points of this process.
    template <int dim>
    class WeightSums
    {
    public:
      explicit WeightSums(const CompositeGrid<dim> &grid)
        : values(grid, std::vector<unsigned int>(grid.mesh().block_lengths.size(), 1))
        , mesh(grid.mesh())
        , ranges(mesh.tiles.size(), no_range)
      {
      }

      /// A point in the halo of another process's tile may be this one's.
      void add(const Tile<dim> &tile, const int offset, const double weight)
      {
        if (mesh.owns(tile))
          add_own(tile, offset, weight);
        else if (const auto [t, place] = mesh.owner(tile, offset).value(); mesh.owns(mesh.tiles[t]))
          add_own(mesh.tiles[t], place, weight);
      }

      /// Moves what lies in halos to the tiles that own those points.
      void empty_halos()
      {
        take_each(
          [&](const Tile<dim> &tile, const int offset, const double weight)
          {
            if (const auto [t, place] = mesh.owner(tile, offset).value(); mesh.owns(mesh.tiles[t]))
              add_own(mesh.tiles[t], place, weight);
          });
      }

      /// Leaves zeros behind.
      std::vector<WeightedPoint> take_points()
      {
        empty_halos();
        std::vector<WeightedPoint> points;
        take_each(
          [&](const Tile<dim> &tile, const int offset, const double weight) {
            points.push_back({tile.number, offset, weight});
          });
        std::fill(ranges.begin(), ranges.end(), no_range);
        return points;
      }

      GridFunction values;

    private:
      void add_own(const Tile<dim> &tile, const int offset, const double weight)
      {
        tile.part_of(values)[0][offset] += weight;
        auto &[first, last] = ranges[tile.number];
        first               = std::min(first, offset);
        last                = std::max(last, offset);
      }

      template <typename Function>
      void take_each(const Function &use)
      {
        for (const unsigned int t : mesh.all_own_tiles())
          for (auto [offset, last] = ranges[t]; offset <= last; ++offset)
            if (const double weight = std::exchange(mesh.tiles[t].part_of(values)[0][offset], 0); weight != 0)
              use(mesh.tiles[t], offset, weight);
      }

      static constexpr std::pair<int, int> no_range = {std::numeric_limits<int>::max(), 0};

      const Mesh<dim> &mesh;

      /// For each tile, the first and the last offset that has had a weight.
      std::vector<std::pair<int, int>> ranges;
    };

    template <int dim>
    class RegionWeights
    {
    public:
      /// `boundary` encloses the region, unless that is a stratum or only the cells of a hole are added.
      RegionWeights(const Overset::Coupling<dim> &coupling, const unsigned int region, const Surface<dim> *boundary,
                    const Neighborhood<dim> &neighborhood, WeightSums<dim> &sums)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
        , neighborhood(neighborhood)
        , region(region)
        , boundary(boundary)
        , scale(finest_scale(mesh, region))
        , sums(sums)
      {
      }

      void add_all() const
      {
        const auto cuts = boundary != nullptr ? mesh.symmetry.cuts_of(boundary->box) : Cuts();
        if (!cuts)
          return;
        const Box<dim> bounds = boundary != nullptr ? cut_box(boundary->box, *cuts) : box_of_stratum(mesh, region);
        const auto    &grids  = mesh.grids_of_regions[region];
        const auto     bulk =
          std::find_if(grids.begin(), grids.end(), [&](const auto g) { return mesh.grids[g].is_cartesian; });
        if (bulk == grids.end())
          return add_box(bounds);

        const ComponentGrid<dim> &grid   = mesh.grids[*bulk];
        const Tiling<dim>        &tiling = mesh.tilings[*bulk];
        for_each_index(tiling.n_blocks,
                       [&](const Index<dim> &block)
                       {
                         Index<dim> begin, end;
                         for (unsigned int d = 0; d < dim; ++d)
                           std::tie(begin[d], end[d]) =
                             std::pair(tiling.cuts[d][block[d]], tiling.cuts[d][block[d] + 1]);
                         if (neighborhood.meets({grid.position(begin), grid.position(end)}))
                           for_each_index(begin, end, [&](const Index<dim> &index) { add_cell(*bulk, index, bounds); });
                       });
      }

      /// A cell of a Cartesian grid, less what its usual rule gives to the discretization points of that grid.
      void add_cell_of_hole(const unsigned int g, const Index<dim> &index) const
      {
        const Box<dim> cell = {mesh.grids[g].position(index), mesh.grids[g].position(plus(index, filled<dim>(1)))};
        if (!neighborhood.meets(cell))
          return;
        add_box(cell);

        const std::vector<double> &factors = factors_of_cell(mesh.discretization.order);
        const int                  width   = static_cast<int>(factors.size());
        const Index<dim>           first   = plus(index, filled<dim>(1 - width / 2));
        for_each_index(filled<dim>(width),
                       [&](const Index<dim> &step)
                       {
                         const auto point = discretization_point<dim>(coupling, g, plus(first, step));
                         if (!point)
                           return;
                         double weight = -1;
                         for (unsigned int d = 0; d < dim; ++d)
                           weight *= factors[step[d]] * (cell.upper[d] - cell.lower[d]);
                         sums.add(mesh.tiles[point->first], point->second, weight);
                       });
      }

    private:
      void add_cell(const unsigned int g, const Index<dim> &index, const Box<dim> &bounds) const
      {
        const Box<dim> cell = {mesh.grids[g].position(index), mesh.grids[g].position(plus(index, filled<dim>(1)))};
        Box<dim>       part = cell;
        for (unsigned int d = 0; d < dim; ++d)
        {
          part.lower[d] = std::max(cell.lower[d], bounds.lower[d]);
          part.upper[d] = std::min(cell.upper[d], bounds.upper[d]);
          if (part.upper[d] - part.lower[d] <= mesh.regions.tolerance)
            return;
        }
        // No cell meets two zones, but it may meet two images of one that spans a period.
        std::vector<Box<dim>> pieces = {part};
        for (const auto &hit : mesh.regions.zone_index.meeting(part))
          for (const Box<dim> &piece : std::exchange(pieces, {}))
            subtract_zone(mesh.regions.patching.zones[hit.box], hit.shift, piece, pieces);

        if (pieces.size() != 1 || pieces[0].radius() < cell.radius() - mesh.regions.tolerance ||
            !add_inner_cell(g, index, cell))
          for (const Box<dim> &piece : pieces)
            add_box(piece);
      }

      /// Adds the boxes that are left of one without a zone, and sums at once what is left beside a drum.
      void subtract_zone(const Zone<dim> &zone, const Tensor<1, dim> &shift, const Box<dim> &box,
                         std::vector<Box<dim>> &rest) const
      {
        const auto shared = box.common(zone.box.shifted(shift), mesh.regions.tolerance);
        if (!shared || (zone.drum && zone.height_above_core({}, box.center() - shift) > box.radius()))
          return rest.push_back(box);
        for (const Box<dim> &piece : box.without(*shared, mesh.regions.tolerance))
          rest.push_back(piece);
        if (!zone.drum || !neighborhood.meets(*shared))
          return;

        Drum<dim> drum = *zone.drum;
        drum.axis.origin += shift;
        Rule<dim> rule;
        add_rule_beside(drum, *shared, 1, rule);
        scatter(coupling, rule, region,
                [&](const unsigned int t, const int offset, const double weight)
                { sums.add(mesh.tiles[t], offset, weight); });
      }

      /// The short way for a cell of the Cartesian grid that discretization points surround, if they do.
      bool add_inner_cell(const unsigned int g, const Index<dim> &index, const Box<dim> &cell) const
      {
        const std::vector<double> &factors = factors_of_cell(mesh.discretization.order);
        const int                  width = static_cast<int>(factors.size()), below = width / 2 - 1;

        const ComponentGrid<dim> &grid = mesh.grids[g];
        const auto                t    = mesh.tile_at(g, index);
        if (!t || (grid.has_face(0) && index[dim - 1] < below) ||
            (grid.has_face(1) && index[dim - 1] - below + width > grid.size[dim - 1]))
          return false;

        const Tile<dim> &tile = mesh.tiles[*t];
        Index<dim>       first, rows = filled<dim>(width);
        double           volume = 1;
        for (unsigned int d = 0; d < dim; ++d)
        {
          first[d] = index[d] - tile.first[d] - below;
          volume *= cell.upper[d] - cell.lower[d];
        }
        rows[0] = 1;

        bool reaches_halo = false;
        for (unsigned int d = 0; d < dim; ++d)
          reaches_halo |= first[d] < 0 || first[d] + width > tile.size[d];

        bool is_inner = true;
        for_each_index(
          rows, [&](const Index<dim> &row)
          { is_inner = is_inner && coupling.roles().are_discretized(tile, tile.offset(plus(first, row)), width); });
        if (is_inner && (mesh.owns(tile) || reaches_halo))
          for_each_index(rows,
                         [&](const Index<dim> &row)
                         {
                           double weight = volume;
                           for (unsigned int d = 1; d < dim; ++d)
                             weight *= factors[row[d]];
                           for (int i = 0, start = tile.offset(plus(first, row)); i < width; ++i)
                             sums.add(tile, start + i, weight * factors[i]);
                         });
        return is_inner;
      }

      /// Halves a box until it is small enough, and at most one surface cuts it.
      void add_box(const Box<dim> &box) const
      {
        const Point<dim> center = box.center();
        const double     radius = box.radius();

        // Each is negative in the region.
        std::vector<Wall<dim>> cuts;
        double                 nearest = std::numeric_limits<double>::infinity(), farthest = -nearest;
        const auto consider = [&](const Surface<dim> &surface, const Tensor<1, dim> &shift, const double sign)
        {
          const auto height = [&surface, shift, sign](const Point<dim> &point)
          { return sign * surface.distance(point - shift); };
          const double found = height(center);
          farthest           = std::max(farthest, found);
          nearest            = std::min(nearest, std::abs(found));
          if (found > -radius)
            cuts.push_back(height);
        };
        if (boundary != nullptr)
          consider(*boundary, {}, 1);
        for (const auto &hit : mesh.regions.particle_index.meeting(box.grown(radius)))
          for (const Surface<dim> &surface : mesh.regions.particles[hit.box].surfaces)
            if (surface.outside == region)
              consider(surface, hit.shift, -1);
        if (farthest >= radius || !neighborhood.meets(box))
          return;

        const double size = 2 * radius / std::sqrt(dim);
        if (cuts.size() > 1 || size > (nearest < 2 * radius ? scale : 1.5 * mesh.discretization.largest_spacing()))
          for (unsigned int child = 0; child < 1 << dim; ++child)
            add_box(box.child(child));
        else
          scatter(coupling, cuts.empty() ? gauss_rule(box) : cut_rules(box, cuts[0]).inside, region,
                  [&](const unsigned int t, const int offset, const double weight)
                  { sums.add(mesh.tiles[t], offset, weight); });
      }

      const Overset::Coupling<dim> &coupling;
      const Mesh<dim>              &mesh;
      const Neighborhood<dim>      &neighborhood;
      const unsigned int            region;
      const Surface<dim> *const     boundary;
      const double                  scale;
      WeightSums<dim>              &sums;
    };

    /// Takes away what a patch covers beyond the open sides, where no body lies.
    template <int dim>
    void trim_to_domain(const Overset::Coupling<dim> &coupling, const Patch<dim> &patch, WeightSums<dim> &sums)
    {
      const Mesh<dim>    &mesh    = coupling.grid().mesh();
      const Regions<dim> &regions = mesh.regions;
      Box<dim>            inside  = patch.zone.box;
      for (unsigned int d = 0; d < dim; ++d)
        if (!regions.domain.is_periodic(d))
        {
          inside.lower[d] = std::max(inside.lower[d], regions.domain.lower[d]);
          inside.upper[d] = std::min(inside.upper[d], regions.domain.upper[d]);
        }

      for (std::vector<Box<dim>> boxes = patch.zone.box.without(inside, regions.tolerance); !boxes.empty();)
      {
        const Box<dim> box = boxes.back();
        boxes.pop_back();
        if (box.radius() > 1.5 * patch.grid_spacing)
        {
          for (unsigned int child = 0; child < 1 << dim; ++child)
            boxes.push_back(box.child(child));
          continue;
        }

        Rule<dim> rule;
        if (patch.zone.drum)
          add_rule_beside(*patch.zone.drum, box, -1, rule);
        else
          rule = gauss_rule(box);
        if (const unsigned int region = regions.region_at(box.center()); !regions.is_conductor(region))
          scatter(coupling, rule, region,
                  [&](const unsigned int t, const int offset, const double weight)
                  { sums.add(mesh.tiles[t], offset, -weight); });
      }
    }
  }

  template <int dim>
  GridFunction volume_weights(const Overset::Coupling<dim> &coupling)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    WeightSums<dim>  sums(coupling.grid());

    const Neighborhood<dim> neighborhood(mesh);
    const auto              add = [&](const unsigned int region, const Surface<dim> *boundary)
    {
      if (!mesh.regions.is_conductor(region))
        RegionWeights<dim>(coupling, region, boundary, neighborhood, sums).add_all();
    };
    for (unsigned int stratum = 0; stratum < mesh.regions.strata.size(); ++stratum)
      add(stratum, nullptr);
    for (const Particle<dim> &particle : mesh.regions.particles)
      for (const Surface<dim> &surface : particle.surfaces)
        add(surface.inside, &surface);

    const auto add_gauss_point = [&](const Tile<dim> &tile, const int offset)
    {
      const auto [unit, weight] = mesh.gauss_point_at(tile, offset);
      sums.add(tile, offset, weight * determinant(mesh.cell_at(tile, offset).tangents(unit)));
    };
    for_each_point(mesh, coupling.roles(), add_gauss_point, mesh.own_patch_tiles);
    for (const Patch<dim> &patch : mesh.patches)
      if (!patch.cells.empty() && neighborhood.meets(patch.zone.box))
        trim_to_domain(coupling, patch, sums);

    sums.empty_halos();
    return std::move(sums.values);
  }

  template <int dim>
  std::vector<std::vector<WeightedPoint>> hole_weights(const Overset::Coupling<dim>       &coupling,
                                                       const std::vector<FilledHole<dim>> &holes)
  {
    const Mesh<dim>        &mesh = coupling.grid().mesh();
    const Neighborhood<dim> neighborhood(mesh);
    WeightSums<dim>         sums(coupling.grid());

    std::vector<std::vector<WeightedPoint>> weights;
    for (const auto &[hole, surfaces] : holes)
    {
      const RegionWeights<dim> host(coupling, mesh.grids[hole->grid].region, nullptr, neighborhood, sums);
      for (const Index<dim> &cell : hole->cells)
        host.add_cell_of_hole(hole->grid, cell);
      for (const Surface<dim> *surface : surfaces)
        RegionWeights<dim>(coupling, surface->inside, surface, neighborhood, sums).add_all();
      weights.push_back(sums.take_points());
    }
    return weights;
  }

  template GridFunction                            volume_weights(const Overset::Coupling<2> &);
  template GridFunction                            volume_weights(const Overset::Coupling<3> &);
  template std::vector<std::vector<WeightedPoint>> hole_weights(const Overset::Coupling<2> &,
                                                                const std::vector<FilledHole<2>> &);
  template std::vector<std::vector<WeightedPoint>> hole_weights(const Overset::Coupling<3> &,
                                                                const std::vector<FilledHole<3>> &);
}
