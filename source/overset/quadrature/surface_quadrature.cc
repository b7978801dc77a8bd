#include "mesh/layout/layout.h"
#include "overset/quadrature/quadrature_nodes.h"

#include <set>
#include <unordered_map>

namespace hime::internal
{
  namespace
  {
    /// One entry for each point, in the order of the tiles and their offsets.
    std::vector<WeightedPoint> merged(std::vector<WeightedPoint> points)
    {
      const auto place = [](const WeightedPoint &point) { return std::pair(point.tile, point.offset); };
      std::stable_sort(points.begin(), points.end(), [&](const auto &a, const auto &b) { return place(a) < place(b); });

      std::vector<WeightedPoint> sums;
      for (const WeightedPoint &point : points)
        if (!sums.empty() && place(sums.back()) == place(point))
          sums.back().weight += point.weight;
        else
          sums.push_back(point);
      return sums;
    }

    /// By the owners of the points. A point may come once for each halo that holds it.
    template <int dim>
    Processes::Mail<WeightedPoint> sparse_weights(const Overset::Coupling<dim> &coupling, const Rule<dim> &rule,
                                                  const unsigned int region)
    {
      const Mesh<dim> &mesh = coupling.grid().mesh();

      std::map<unsigned int, std::unordered_map<int, double>> with_halos;
      scatter(coupling, rule, region,
              [&](const unsigned int t, const int offset, const double weight) { with_halos[t][offset] += weight; });

      Processes::Mail<WeightedPoint> points;
      for (const auto &[t, weights] : with_halos)
        for (const auto &[offset, weight] : weights)
        {
          const auto [origin, place] = mesh.owner(mesh.tiles[t], offset).value();
          points[mesh.tiles[origin].owner].push_back({origin, place, weight});
        }
      return points;
    }

    /// The small boxes that a surface may cut.
    template <int dim>
    void add_cut_boxes(const Surface<dim> &surface, const Box<dim> &box, const double scale,
                       std::vector<Box<dim>> &boxes)
    {
      if (std::abs(surface.distance(box.center())) > box.radius())
        return;
      if (box.radius() > scale / 2)
        for (unsigned int child = 0; child < 1 << dim; ++child)
          add_cut_boxes(surface, box.child(child), scale, boxes);
      else
        boxes.push_back(box);
    }

    /// The ranks that have tiles of a particle.
    template <int dim>
    std::set<unsigned int> owners_of(const Mesh<dim> &mesh, const unsigned int particle)
    {
      std::set<unsigned int> owners;
      for (const Tile<dim> &tile : mesh.tiles)
        if (!tile.patch && mesh.grids[tile.grid].particle == particle)
          owners.insert(tile.owner);
      return owners.empty() ? std::set<unsigned int>{0} : owners;
    }
  }

  template <int dim>
  std::vector<WeightedPoint> face_weights(const Overset::Coupling<dim> &coupling, const Face &face, const double height)
  {
    const Mesh<dim> &mesh    = coupling.grid().mesh();
    Surface<dim>     surface = mesh.regions.surface(face);
    const double     scale   = finest_scale(mesh, mesh.regions.region(face));

    surface.offset += face.is_outer ? height : -height;

    // The rules of the boxes are costly, so the owners of the particle share them.
    const std::set<unsigned int> owners = owners_of(mesh, face.particle);
    const auto                   own    = owners.find(mesh.processes.rank);
    std::vector<Box<dim>>        boxes;
    if (const auto cuts = mesh.cuts_of(face.particle); cuts && own != owners.end())
      add_cut_boxes(surface, cut_box(surface.box.grown(height + scale / 3), *cuts), scale, boxes);

    const std::size_t turn = std::distance(owners.begin(), own);
    Rule<dim>         rule;
    for (std::size_t b = turn * boxes.size() / owners.size(); b < (turn + 1) * boxes.size() / owners.size(); ++b)
      for (const auto &node :
           cut_rules<dim>(boxes[b], [&](const Point<dim> &point) { return surface.distance(point); }).surface)
        rule.push_back(node);

    std::vector<WeightedPoint> points;
    for (const auto &[rank, part] : mesh.processes.exchange(sparse_weights(coupling, rule, mesh.regions.region(face))))
      points.insert(points.end(), part.begin(), part.end());
    return merged(std::move(points));
  }

  template <int dim>
  std::vector<WeightedPoint> side_weights(const Overset::Coupling<dim> &coupling, const unsigned int stratum,
                                          const unsigned int axis, const unsigned int side, const double height)
  {
    const Mesh<dim> &mesh = coupling.grid().mesh();
    if (!is_outer_side(mesh, axis, side))
      return {};
    Box<dim> box    = box_of_stratum(mesh, stratum);
    box.lower[axis] = box.upper[axis] = side == 0 ? box.lower[axis] + height : box.upper[axis] - height;

    Index<dim> cells;
    for (unsigned int d = 0; d < dim; ++d)
      cells[axis_of<dim>(d)] =
        count_cells((box.upper - box.lower)[axis_of<dim>(d)], mesh.grids[stratum].cartesian_step(d));

    const Neighborhood<dim> neighborhood(mesh);
    Rule<dim>               rule;
    for_each_index(cells,
                   [&](const Index<dim> &index)
                   {
                     if (const Box<dim> cell = box.part(cells, index); neighborhood.meets(cell))
                       for (const auto &node : gauss_rule(cell))
                         rule.push_back(node);
                   });
    return merged(sparse_weights(coupling, rule, stratum)[mesh.processes.rank]);
  }

  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<2> &, const Face &, double);
  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<3> &, const Face &, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<2> &, unsigned int, unsigned int,
                                                   unsigned int, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<3> &, unsigned int, unsigned int,
                                                   unsigned int, double);
}
