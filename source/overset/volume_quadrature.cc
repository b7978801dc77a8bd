#include "overset/quadrature_nodes.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    class RegionWeights
    {
    public:
      /// `boundary` encloses the region, unless that is a stratum.
      RegionWeights(const Overset::Coupling<dim> &coupling, const unsigned int region, const Surface<dim> *boundary,
                    const Neighborhood<dim> &neighborhood, GridFunction &weights)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
        , neighborhood(neighborhood)
        , region(region)
        , boundary(boundary)
        , bounds(boundary != nullptr ? boundary->box : box_of_stratum(mesh.regions, region))
        , scale(finest_scale(mesh, region))
        , weights(weights.in(mesh.regions.materials[region])[0])
      {
      }

      void add_all() const
      {
        const auto &grids = mesh.grids_of_regions[region];
        const auto  bulk =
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
                           for_each_index(begin, end, [&](const Index<dim> &index) { add_cell(*bulk, index); });
                       });
      }

    private:
      void add_cell(const unsigned int g, const Index<dim> &index) const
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
        if (part.radius() < cell.radius() - mesh.regions.tolerance || !add_inner_cell(g, index, cell))
          add_box(part);
      }

      /// A point in the halo of another process's tile may be this one's.
      void add(const Tile<dim> &tile, const int offset, const double weight) const
      {
        if (mesh.owns(tile))
          weights[tile.start + offset] += weight;
        else if (const auto [t, place] = mesh.owner(tile, offset).value(); mesh.owns(mesh.tiles[t]))
          weights[mesh.tiles[t].start + place] += weight;
      }

      /// The short way for a cell of the Cartesian grid that discretization points surround, if they do.
      bool add_inner_cell(const unsigned int g, const Index<dim> &index, const Box<dim> &cell) const
      {
        // The integrals over the middle cell of the polynomials through four and six points.
        static const std::vector<double> four = {-1. / 24, 13. / 24, 13. / 24, -1. / 24},
                                         six  = {11. / 1440,  -93. / 1440, 802. / 1440,
                                                 802. / 1440, -93. / 1440, 11. / 1440};
        const std::vector<double> &factors    = mesh.discretization.order == 2 ? four : six;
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
                             add(tile, start + i, weight * factors[i]);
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
                  { add(mesh.tiles[t], offset, weight); });
      }

      const Overset::Coupling<dim> &coupling;
      const Mesh<dim>              &mesh;
      const Neighborhood<dim>      &neighborhood;
      const unsigned int            region;
      const Surface<dim> *const     boundary;
      const Box<dim>                bounds;
      const double                  scale;
      double *const                 weights;
    };
  }

  template <int dim>
  GridFunction volume_weights(const Overset::Coupling<dim> &coupling)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    GridFunction     weights(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1));

    const Neighborhood<dim> neighborhood(mesh);
    const auto              add = [&](const unsigned int region, const Surface<dim> *boundary)
    {
      if (!mesh.regions.is_conductor(region))
        RegionWeights<dim>(coupling, region, boundary, neighborhood, weights).add_all();
    };
    for (unsigned int stratum = 0; stratum < mesh.regions.strata.size(); ++stratum)
      add(stratum, nullptr);
    for (const Particle<dim> &particle : mesh.regions.particles)
      for (const Surface<dim> &surface : particle.surfaces)
        add(surface.inside, &surface);

    for (const unsigned int own : mesh.own_tiles)
      for (int offset = mesh.tiles[own].first_stored(); offset < mesh.tiles[own].end_of_stored(); ++offset)
        if (const double weight = std::exchange(mesh.tiles[own].part_of(weights)[0][offset], 0); weight != 0)
          if (const auto [t, place] = mesh.owner(mesh.tiles[own], offset).value(); mesh.owns(mesh.tiles[t]))
            mesh.tiles[t].part_of(weights)[0][place] += weight;
    return weights;
  }

  template GridFunction volume_weights(const Overset::Coupling<2> &);
  template GridFunction volume_weights(const Overset::Coupling<3> &);
}
