#include "base/text.h"
#include "geometry/box_quadrature.h"
#include "mesh/layout.h"
#include "overset/donors.h"
#include "overset/quadrature.h"

namespace hime::internal
{
  namespace
  {
    /// Calls `add(tile, offset, weight)` for the donors of each node of a rule.
    template <int dim, typename Function>
    void scatter(const Overset::Coupling<dim> &coupling, const Rule<dim> &rule, const unsigned int region,
                 const Function &add)
    {
      const Donors<dim> &donors = coupling.donors();
      for (const auto &node : rule)
      {
        const auto stencil = donors.find(node.first, region);
        AssertThrow(stencil,
                    Error("No grid covers the point ", coordinates(node.first), "; choose a smaller grid spacing."));
        const Tile<dim> &tile    = coupling.grid().mesh().tiles[stencil->tile];
        const auto       factors = donors.weights(*stencil);
        for_each_index(filled<dim>(donors.width),
                       [&](const Index<dim> &index)
                       {
                         double weight = node.second;
                         for (unsigned int d = 0; d < dim; ++d)
                           weight *= factors[d][index[d]];
                         if (weight != 0)
                           add(stencil->tile, stencil->offset + tile.offset(index) - tile.origin, weight);
                       });
      }
    }

    template <int dim>
    std::vector<WeightedPoint> sparse_weights(const Overset::Coupling<dim> &coupling, const Rule<dim> &rule,
                                              const unsigned int region)
    {
      const Mesh<dim> &mesh = coupling.grid().mesh();

      std::map<std::pair<unsigned int, int>, double> with_halos, owned;
      scatter(coupling, rule, region,
              [&](const unsigned int t, const int offset, const double weight) {
                with_halos[{t, offset}] += weight;
              });
      for (const auto &[place, weight] : with_halos)
        owned[mesh.owner(mesh.tiles[place.first], place.second).value()] += weight;

      std::vector<WeightedPoint> points;
      points.reserve(owned.size());
      for (const auto &[place, weight] : owned)
        points.push_back({place.first, place.second, weight});
      return points;
    }

    template <int dim>
    Box<dim> box_of_stratum(const Regions<dim> &regions, const unsigned int stratum)
    {
      Box<dim> box = {regions.domain.lower, regions.domain.upper};
      box.lower[0] = regions.strata[stratum].from;
      box.upper[0] = regions.strata[stratum].to;
      return box;
    }

    /// The largest box in which the fields next to a region's surfaces are as smooth as in a cell of the grids.
    template <int dim>
    double finest_scale(const Mesh<dim> &mesh, const unsigned int region)
    {
      double scale = mesh.discretization.largest_spacing();
      for (const unsigned int g : mesh.grids_of_regions[region])
      {
        Index<dim> next = {};
        next[dim - 1]   = 1;
        scale           = std::min(scale, mesh.grids[g].position({}).distance(mesh.grids[g].position(next)));
      }
      return 2.5 * scale;
    }

    template <int dim>
    class RegionWeights
    {
    public:
      /// `boundary` encloses the region, unless that is a stratum.
      RegionWeights(const Overset::Coupling<dim> &coupling, const unsigned int region, const Surface<dim> *boundary,
                    GridFunction &weights)
        : coupling(coupling)
        , mesh(coupling.grid().mesh())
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

        const ComponentGrid<dim> &grid = mesh.grids[*bulk];
        for_each_index(grid.size,
                       [&](const Index<dim> &index)
                       {
                         const Box<dim> cell = {grid.position(index), grid.position(plus(index, filled<dim>(1)))};
                         Box<dim>       part = cell;
                         for (unsigned int d = 0; d < dim; ++d)
                         {
                           part.lower[d] = std::max(cell.lower[d], bounds.lower[d]);
                           part.upper[d] = std::min(cell.upper[d], bounds.upper[d]);
                           if (part.upper[d] - part.lower[d] <= mesh.regions.tolerance)
                             return;
                         }
                         if (part.radius() < cell.radius() - mesh.regions.tolerance ||
                             !add_inner_cell(*bulk, index, cell))
                           add_box(part);
                       });
      }

    private:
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

        bool is_inner = true;
        for_each_index(
          rows, [&](const Index<dim> &row)
          { is_inner = is_inner && coupling.roles().are_discretized(tile, tile.offset(plus(first, row)), width); });
        if (is_inner)
          for_each_index(rows,
                         [&](const Index<dim> &row)
                         {
                           double weight = volume;
                           for (unsigned int d = 1; d < dim; ++d)
                             weight *= factors[row[d]];
                           for (int i = 0, start = tile.start + tile.offset(plus(first, row)); i < width; ++i)
                             weights[start + i] += weight * factors[i];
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
        if (farthest >= radius)
          return;

        const double size = 2 * radius / std::sqrt(dim);
        if (cuts.size() > 1 || size > (nearest < 2 * radius ? scale : 1.5 * mesh.discretization.largest_spacing()))
          for (unsigned int child = 0; child < 1 << dim; ++child)
            add_box(box.child(child));
        else
          scatter(coupling, cuts.empty() ? gauss_rule(box) : cut_rules(box, cuts[0]).inside, region,
                  [&](const unsigned int t, const int offset, const double weight)
                  { weights[mesh.tiles[t].start + offset] += weight; });
      }

      const Overset::Coupling<dim> &coupling;
      const Mesh<dim>              &mesh;
      const unsigned int            region;
      const Surface<dim> *const     boundary;
      const Box<dim>                bounds;
      const double                  scale;
      double *const                 weights;
    };

    template <int dim>
    void add_surface_rule(const Surface<dim> &surface, const Box<dim> &box, const double scale, Rule<dim> &rule)
    {
      if (std::abs(surface.distance(box.center())) > box.radius())
        return;
      if (box.radius() > scale / 2)
        for (unsigned int child = 0; child < 1 << dim; ++child)
          add_surface_rule(surface, box.child(child), scale, rule);
      else
        for (const auto &node :
             cut_rules<dim>(box, [&](const Point<dim> &point) { return surface.distance(point); }).surface)
          rule.push_back(node);
    }
  }

  template <int dim>
  GridFunction volume_weights(const Overset::Coupling<dim> &coupling)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    GridFunction     weights(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1));

    const auto add = [&](const unsigned int region, const Surface<dim> *boundary)
    {
      if (!mesh.regions.is_conductor(region))
        RegionWeights<dim>(coupling, region, boundary, weights).add_all();
    };
    for (unsigned int stratum = 0; stratum < mesh.regions.strata.size(); ++stratum)
      add(stratum, nullptr);
    for (const Particle<dim> &particle : mesh.regions.particles)
      for (const Surface<dim> &surface : particle.surfaces)
        add(surface.inside, &surface);

    for (const Tile<dim> &tile : mesh.tiles)
      for (int offset = 0; offset < tile.length; ++offset)
        if (const double weight = std::exchange(tile.part_of(weights)[0][offset], 0); weight != 0)
        {
          const auto [t, place] = mesh.owner(tile, offset).value();
          mesh.tiles[t].part_of(weights)[0][place] += weight;
        }
    return weights;
  }

  template <int dim>
  std::vector<WeightedPoint> face_weights(const Overset::Coupling<dim> &coupling, const Face &face, const double height)
  {
    const Mesh<dim> &mesh    = coupling.grid().mesh();
    Surface<dim>     surface = mesh.regions.surface(face);
    const double     scale   = finest_scale(mesh, mesh.regions.region(face));

    surface.offset += face.is_outer ? height : -height;

    Rule<dim> rule;
    add_surface_rule(surface, surface.box.grown(height + scale / 3), scale, rule);
    return sparse_weights(coupling, rule, mesh.regions.region(face));
  }

  template <int dim>
  std::vector<WeightedPoint> side_weights(const Overset::Coupling<dim> &coupling, const unsigned int stratum,
                                          const unsigned int axis, const unsigned int side, const double height)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    Box<dim>         box  = box_of_stratum(mesh.regions, stratum);
    box.lower[axis] = box.upper[axis] = side == 0 ? box.lower[axis] + height : box.upper[axis] - height;

    Index<dim> cells;
    for (unsigned int d = 0; d < dim; ++d)
      cells[axis_of<dim>(d)] =
        count_cells((box.upper - box.lower)[axis_of<dim>(d)], mesh.grids[stratum].cartesian_step(d));

    Rule<dim> rule;
    for_each_index(cells,
                   [&](const Index<dim> &index)
                   {
                     Box<dim> cell = {box.lower, box.lower};
                     for (unsigned int d = 0; d < dim; ++d)
                     {
                       const double step = (box.upper[d] - box.lower[d]) / cells[d];
                       cell.lower[d] += index[d] * step;
                       cell.upper[d] += (index[d] + 1) * step;
                     }
                     for (const auto &node : gauss_rule(cell))
                       rule.push_back(node);
                   });
    return sparse_weights(coupling, rule, stratum);
  }

  template GridFunction               volume_weights(const Overset::Coupling<2> &);
  template GridFunction               volume_weights(const Overset::Coupling<3> &);
  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<2> &, const Face &, double);
  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<3> &, const Face &, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<2> &, unsigned int, unsigned int,
                                                   unsigned int, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<3> &, unsigned int, unsigned int,
                                                   unsigned int, double);
}
