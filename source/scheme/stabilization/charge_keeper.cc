#include "overset/roles.h"
#include "scheme/stabilization/charge_keeper.h"

namespace hime::internal
{
  namespace
  {
    /// Adds the discretization points on the line next to an edge of a grid, each with the weight of a delta function.
    template <int dim, typename Function, typename Charge>
    void add_targets(const Overset::Coupling<dim> &coupling, const unsigned int g, const unsigned int direction,
                     const unsigned int side, const Function &normal, Charge &charge)
    {
      const Mesh<dim>          &mesh = coupling.grid().mesh();
      const ComponentGrid<dim> &grid = mesh.grids[g];

      Index<dim> begin = {}, end = grid.size;
      begin[direction] = side == 0 ? 1 : grid.size[direction] - 2;
      end[direction]   = begin[direction] + 1;

      std::array<std::vector<WeightedPoint>, 2> points;
      const double                              weight = 1 / grid.spacing_across(direction);
      for_each_index(begin, end,
                     [&](const Index<dim> &index)
                     {
                       const unsigned int t    = mesh.tile_at(g, index).value();
                       const Tile<dim>   &tile = mesh.tiles[t];
                       charge.turn             = std::min(charge.turn, tile.turn);
                       if (const int offset = tile.offset_in_grid(index);
                           mesh.owns(tile) && coupling.roles().is_discretized(tile, offset))
                         points[static_cast<int>(tile.part)].push_back({t, offset, weight});
                     });
      for (const int part : {0, 1})
        append(charge.targets[part], vector_nodes(mesh, points[part], normal));
    }
  }

  template <int dim>
  ChargeKeeper<dim>::ChargeKeeper(const Setting<dim> &setting, const Fields &start)
    : processes(setting.mesh.processes)
    , materials(setting.materials)
  {
    const Regions<dim> &regions = setting.mesh.regions;
    if (start.first_axis != 0 || (!regions.has_bodies() && regions.strata.size() == 1))
      return;

    // The charge on the wall of a cavity follows from those within it. A body that an electric mirror cuts has none.
    for (const Face &face : faces_of_conductors(regions, materials))
      if (const auto cuts = setting.mesh.cuts_of(face.particle);
          face.is_outer && cuts &&
          std::all_of(cuts->begin(), cuts->end(), [](const Cut &cut) { return cut.is_magnetic; }))
        add_surface(setting.coupling, face);

    // The charge of a plane can come from beyond an open side, or from the next period if that has another phase.
    if (!regions.has_open_sides() && !regions.domain.has_bloch_vector())
      add_planes(setting.coupling);

    for (Charge &charge : charges)
    {
      charge.value = processes.sum(sum_of_D(charge.nodes, materials, 0, start.E, start.P).value);
      charge.rate  = true_rate(total(processes, sum_of_D(charge.nodes, materials, 0, start.E_before, start.P_before)));
    }
    densities.resize(2 * charges.size());
  }

  template <int dim>
  void ChargeKeeper<dim>::add_surface(const Overset::Coupling<dim> &coupling, const Face &face)
  {
    const Mesh<dim>    &mesh    = coupling.grid().mesh();
    const Surface<dim> &surface = mesh.regions.surface(face);

    const auto normal = [&](const Point<dim> &point) { return surface.normal(point); };

    Charge charge;
    double height = 0;
    for (const unsigned int g : mesh.grids_of_regions[surface.outside])
      if (mesh.grids[g].particle == face.particle && mesh.grids[g].has_face(0))
      {
        height = mesh.grids[g].spacing_across(dim - 1);
        add_targets(coupling, g, dim - 1, 0, normal, charge);
      }
    charge.nodes = vector_nodes(mesh, face_weights(coupling, face, height), normal);
    add(std::move(charge), 2 * surface.box.radius());
  }

  template <int dim>
  void ChargeKeeper<dim>::add_planes(const Overset::Coupling<dim> &coupling)
  {
    const Mesh<dim>    &mesh    = coupling.grid().mesh();
    const Regions<dim> &regions = mesh.regions;
    const unsigned int  n       = regions.strata.size();

    // By direction, side, and the stratum if the plane lies in only one.
    std::map<std::tuple<unsigned int, int, unsigned int>, std::vector<unsigned int>> planes;
    for (unsigned int s = 0; s < n; ++s)
      for (unsigned int d = 0; d < dim && !conducts(regions, materials, s); ++d)
        for (const int side : {0, 1})
          if (const Edge edge = mesh.grids[s].edges[d][side];
              (edge == Edge::mirror && !mesh.grids[s].is_stretched(d, side) && !mesh.grids[s].is_cut[d][side]) ||
              (edge == Edge::interface && conducts(regions, materials, (s + (side == 0 ? n - 1 : 1)) % n)))
            planes[{d, side, d == dim - 1 ? s : 0}].push_back(s);

    // Planes across different axes meet, and one conductor all round has no charge of its own.
    if (planes.empty() || std::get<0>(planes.begin()->first) != std::get<0>(planes.rbegin()->first))
      return;

    for (const auto &[plane, strata] : planes)
    {
      const unsigned int direction = std::get<0>(plane), side = std::get<1>(plane), axis = axis_of<dim>(direction);
      const auto         normal = [&](const Point<dim> &) { return Point<dim>::unit_vector(axis); };

      // Where a patch lies on the plane, the bodies that touch that would spoil the sum.
      const auto meets_patch = [&](const unsigned int s)
      {
        Box<dim> box    = {regions.domain.lower, regions.domain.upper};
        box.lower[0]    = regions.strata[s].from;
        box.upper[0]    = regions.strata[s].to;
        box.lower[axis] = box.upper[axis] = (side == 0 ? box.lower : box.upper)[axis];
        return !regions.zone_index.meeting(box.grown(regions.tolerance)).empty();
      };
      if (std::any_of(strata.begin(), strata.end(), meets_patch) || !is_even(axis, mesh.symmetry.mirrors))
        continue;

      Charge charge;
      for (const unsigned int s : strata)
      {
        append(
          charge.nodes,
          vector_nodes(mesh, side_weights(coupling, s, axis, side, mesh.grids[s].spacing_across(direction)), normal));
        add_targets(coupling, s, direction, side, normal, charge);
      }
      add(std::move(charge), regions.domain.upper.distance(regions.domain.lower));
    }
  }

  template <int dim>
  void ChargeKeeper<dim>::add(Charge charge, const double length)
  {
    double area = 0, speed = std::numeric_limits<double>::infinity();
    for (const VectorNode &node : charge.nodes)
    {
      area += node.vector.norm();
      speed = std::min(speed, materials[node.material]->speed());
    }
    area  = processes.sum(area);
    speed = processes.min(speed);
    for (VectorNode &node : charge.nodes)
      node.vector /= area;
    for (std::vector<VectorNode> &targets : charge.targets)
      for (VectorNode &target : targets)
        target.vector /= materials[target.material]->permittivity;

    charge.stiffness = speed * speed / length;
    charge.damping   = speed / 10;
    charge.memory    = length / speed / 5;
    charges.push_back(std::move(charge));
  }

  template <int dim>
  void ChargeKeeper<dim>::measure(const Fields &fields, const ActiveTiles active, Demands & /*demands*/)
  {
    for (std::size_t i = 0; i < charges.size(); ++i)
      if (active.includes(charges[i].turn))
      {
        densities[2 * i]     = sum_of_D(charges[i].nodes, materials, 0, fields.E, fields.P).value;
        densities[2 * i + 1] = sum_of_D(charges[i].nodes, materials, 0, fields.E_before, fields.P_before).value;
      }
    processes.sum(densities.data(), densities.size());

    for (std::size_t i = 0; i < charges.size(); ++i)
    {
      Charge &charge = charges[i];
      if (!active.includes(charge.turn))
        continue;
      const double now = densities[2 * i], rate = (now - densities[2 * i + 1]) / fields.time_step;
      charge.mean_drift +=
        (rate - charge.rate - charge.mean_drift) * fields.time_step / (fields.time_step + charge.memory);
      charge.force =
        charge.stiffness * (charge.value + fields.time() * charge.rate - now) - charge.damping * charge.mean_drift;
    }
  }

  template <int dim>
  void ChargeKeeper<dim>::apply(Fields &fields, const Part part) const
  {
    for (const Charge &charge : charges)
      for (const auto &[material, place, vector] : charge.targets[static_cast<int>(part)])
        for (unsigned int axis = 0; axis < dim; ++axis)
          fields.E.in(material)[axis][place] += fields.time_step * fields.time_step * charge.force * vector[axis];
  }

  template <int dim>
  void ChargeKeeper<dim>::serialize(Archive &archive, const Fields & /*fields*/)
  {
    for (Charge &charge : charges)
    {
      archive.number("charge", charge.value);
      archive.number("charge rate", charge.rate);
      archive.number("charge drift", charge.mean_drift);
    }
  }

  template class ChargeKeeper<2>;
  template class ChargeKeeper<3>;
}
