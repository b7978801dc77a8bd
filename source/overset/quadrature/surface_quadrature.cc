#include "mesh/layout/layout.h"
#include "overset/quadrature/quadrature_nodes.h"

namespace hime::internal
{
  namespace
  {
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
        if (const auto origin = mesh.owner(mesh.tiles[place.first], place.second).value();
            mesh.owns(mesh.tiles[origin.first]))
          owned[origin] += weight;

      std::vector<WeightedPoint> points;
      points.reserve(owned.size());
      for (const auto &[place, weight] : owned)
        points.push_back({place.first, place.second, weight});
      return points;
    }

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
  std::vector<WeightedPoint> face_weights(const Overset::Coupling<dim> &coupling, const Face &face, const double height)
  {
    const Mesh<dim> &mesh    = coupling.grid().mesh();
    Surface<dim>     surface = mesh.regions.surface(face);
    const double     scale   = finest_scale(mesh, mesh.regions.region(face));

    surface.offset += face.is_outer ? height : -height;

    Rule<dim> rule;
    if (const auto cuts = mesh.cuts_of(face.particle))
      if (const Box<dim> box = cut_box(surface.box.grown(height + scale / 3), *cuts);
          Neighborhood<dim>(mesh).meets(box))
        add_surface_rule(surface, box, scale, rule);
    return sparse_weights(coupling, rule, mesh.regions.region(face));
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
    return sparse_weights(coupling, rule, stratum);
  }

  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<2> &, const Face &, double);
  template std::vector<WeightedPoint> face_weights(const Overset::Coupling<3> &, const Face &, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<2> &, unsigned int, unsigned int,
                                                   unsigned int, double);
  template std::vector<WeightedPoint> side_weights(const Overset::Coupling<3> &, unsigned int, unsigned int,
                                                   unsigned int, double);
}
