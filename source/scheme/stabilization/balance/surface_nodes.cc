#include "overset/roles.h"
#include "scheme/stabilization/balance/surface_nodes.h"

namespace hime::internal
{
  namespace
  {
    /// The discretization points of this process on a face. The weight of each is the depth of its half cell.
    template <int dim>
    std::vector<WeightedPoint> points_on(const Overset::Coupling<dim> &coupling, const Face &face)
    {
      const Mesh<dim>           &mesh = coupling.grid().mesh();
      const unsigned int         side = face.is_outer ? 0 : 1;
      std::vector<WeightedPoint> points;
      for (const unsigned int g : mesh.grids_of_regions[mesh.regions.region(face)])
        if (const ComponentGrid<dim> &grid = mesh.grids[g]; grid.particle == face.particle && grid.has_face(side))
          for_each_index(mesh.tilings[g].n_blocks,
                         [&, depth = grid.spacing_across(dim - 1) / 2](const Index<dim> &block)
                         {
                           const auto t = mesh.tilings[g].tile(block);
                           if (!t)
                             return;
                           for (const Span &span : coupling.roles().spans[*t].updated)
                             if (span.line == mesh.face_line(mesh.tiles[*t], side))
                               for (int offset = span.begin; offset < span.begin + span.count; ++offset)
                                 points.push_back({*t, offset, depth});
                         });
      return points;
    }
  }

  template <int dim>
  SurfaceNodes<dim>::SurfaceNodes(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                  const Face &outer_face)
    : face(outer_face)
    , surface(coupling.grid().mesh().regions.surface(face))
    , is_conductor(coupling.grid().mesh().regions.is_conductor(surface.inside))
    , cuts(coupling.grid().mesh().cuts_of(face.particle).value())
    , weights(face_weights(coupling, face))
    , mesh(coupling.grid().mesh())
    , materials(materials)
    , areas(located(weights))
  {
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (is_even(axis, cuts))
        axes.push_back(axis);
    for (const bool is_outer : {true, false})
    {
      const std::vector<Node> side = located(points_on(coupling, {face.particle, face.surface, is_outer}));
      depth += mesh.processes.max(side.empty() ? 0 : side[0].weight);
      inertia += mesh.processes.max(side.empty() ? 0 : side[0].weight * materials[side[0].material]->permittivity);
      points.insert(points.end(), side.begin(), side.end());
    }
  }

  template <int dim>
  std::vector<typename SurfaceNodes<dim>::Node>
  SurfaceNodes<dim>::located(const std::vector<WeightedPoint> &weighted) const
  {
    std::vector<Node> nodes;
    nodes.reserve(weighted.size());
    for (const auto &[t, offset, weight] : weighted)
    {
      const Point<dim> position = mesh.position(mesh.tiles[t], offset);
      nodes.push_back({mesh.tiles[t].material, mesh.tiles[t].start + offset, weight, position - surface.box.center(),
                       in_space(Point<dim>(surface.normal(position)))});
    }
    return nodes;
  }

  template <int dim>
  std::vector<double> SurfaceNodes<dim>::potentials(const Moments<dim> &v, const Frame<dim> &frame,
                                                    const std::vector<Node> &nodes) const
  {
    // The field is linear, so its value half way gives the difference of its potential.
    const Monomials<dim> center    = frame.at(surface.box.center());
    const auto           potential = [&](const Node &node)
    { return in_space(Point<dim>(node.way)) * value_of<dim>(v, center + frame.change_along(node.way / 2)); };

    // With a mean of zero, it neither sees nor changes the total charge.
    std::array<double, 2> sums = {};
    for (const Node &node : areas)
      sums = {{sums[0] + node.weight, sums[1] + node.weight * potential(node)}};
    mesh.processes.sum(sums.data(), sums.size());

    // In an electric mirror it is odd, and has that mean over the whole surface.
    const bool   is_odd = std::any_of(cuts.begin(), cuts.end(), [](const Cut &cut) { return !cut.is_magnetic; });
    const double mean   = is_odd ? 0 : sums[1] / sums[0];

    std::vector<double> values;
    values.reserve(nodes.size());
    for (const Node &node : nodes)
      values.push_back(potential(node) - mean);
    return values;
  }

  template <int dim>
  std::vector<VectorNode> SurfaceNodes<dim>::moment_of_charge(const Moments<dim> &v, const Frame<dim> &frame,
                                                              const double factor) const
  {
    const std::vector<double> psi = potentials(v, frame, areas);
    std::vector<VectorNode>   nodes(areas.size());
    for (std::size_t i = 0; i < areas.size(); ++i)
      nodes[i] = {areas[i].material, areas[i].place, factor * areas[i].weight * psi[i] * areas[i].normal};
    return nodes;
  }

  template <int dim>
  std::vector<VectorNode> SurfaceNodes<dim>::push_across(const Moments<dim> &v, const Frame<dim> &frame) const
  {
    const std::vector<double> psi = potentials(v, frame, points);
    std::vector<VectorNode>   nodes(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      nodes[i] = {points[i].material, points[i].place,
                  psi[i] / (depth * materials[points[i].material]->permittivity) * points[i].normal};
    return nodes;
  }

  template <int dim>
  std::vector<VectorNode> SurfaceNodes<dim>::push_on_body(const Moments<dim> &v, const Frame<dim> &frame) const
  {
    std::vector<VectorNode> nodes = push_across(v, frame);
    if (is_conductor)
      return nodes;

    // Alone, a force across the surface has nearly twice its effect on a dense body, and one along it nearly none.
    // So the part of v that is a gradient gets half of each.
    Moments<dim> rest      = v;
    Vector3      at_center = value_of<dim>(v, frame.at(surface.box.center()));
    for (unsigned int a = 0; a < dim; ++a)
    {
      at_center[a] /= 2;
      for (unsigned int b = 0; b < dim; ++b)
        rest[a][1 + b] -= (v[a][1 + b] + v[b][1 + a]) / 4;
    }

    // The force along the surface is n × A, where A = u × way has that rest for its curl.
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const Vector3 &normal = points[i].normal;
      const Vector3  way    = in_space(Point<dim>(points[i].way)),
                    u       = at_center / (dim - 1) + value_of<dim>(rest, frame.change_along(points[i].way)) / dim;
      nodes[i].vector       = nodes[i].vector / 2 + ((normal * way) * u - (normal * u) * way) / inertia;
    }
    return nodes;
  }

  template class SurfaceNodes<2>;
  template class SurfaceNodes<3>;
}
