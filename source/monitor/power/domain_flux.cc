#include "mesh/layout/layout.h"
#include "monitor/power/domain_flux.h"
#include "overset/quadrature/quadrature_nodes.h"

namespace hime::internal
{
  namespace
  {
    /// One of the equal parts into which a box is cut.
    template <int dim>
    Box<dim> part_of(const Box<dim> &box, const Index<dim> &counts, const Index<dim> &index)
    {
      Box<dim> part = {box.lower, box.lower};
      for (unsigned int d = 0; d < dim; ++d)
      {
        part.lower[d] += index[d] * (box.upper[d] - box.lower[d]) / counts[d];
        part.upper[d] += (index[d] + 1) * (box.upper[d] - box.lower[d]) / counts[d];
      }
      return part;
    }

    /// The part of a stratum whose sides the power crosses. Those of the domain may lie in the near field of a body,
    /// where the few cells of a patch in 3D give the curl badly. If no slab absorbs, any larger box serves as well.
    template <int dim>
    Box<dim> box_for_flux(const Setting<dim> &setting, const unsigned int stratum)
    {
      const Regions<dim> &regions = setting.mesh.regions;
      Box<dim>            box     = box_of_stratum(setting.mesh, stratum);
      for (unsigned int s = 0; s < regions.strata.size(); ++s)
        if (dim == 2 || !(regions.is_conductor(s) || setting.materials[regions.materials[s]]->is_plain()))
          return box;

      for (const Zone<dim> &zone : regions.patching.zones)
        for (unsigned int axis = 0; axis < dim; ++axis)
          for (const unsigned int side : {0, 1})
            if (regions.is_open(stratum, axis, side) && is_outer_side(setting.mesh, axis, side))
              (side == 0 ? box.lower : box.upper)[axis] =
                (side == 0 ? box.joined(zone.box).lower : box.joined(zone.box).upper)[axis];
      return box;
    }
  }

  template <int dim>
  DomainFlux<dim>::DomainFlux(const Setting<dim> &setting)
    : setting(setting)
    , mesh(setting.mesh)
    , probes(setting.coupling)
    , bare(setting.bare.value())
  {
    const Regions<dim> &regions = mesh.regions;
    for (unsigned int s = 0; s < regions.strata.size(); ++s)
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (regions.is_open(s, axis, side) && is_outer_side(mesh, axis, side))
            add_side(s, axis, side);
    probes.connect();
  }

  template <int dim>
  void DomainFlux<dim>::add_side(const unsigned int stratum, const unsigned int axis, const unsigned int side)
  {
    constexpr int cells_of_panel = 3;

    const ComponentGrid<dim> &grid = mesh.grids[stratum];
    Box<dim>                  box  = box_for_flux(setting, stratum);
    box.lower[axis] = box.upper[axis] = (side == 0 ? box.lower : box.upper)[axis];

    Index<dim> panels;
    for (unsigned int d = 0; d < dim; ++d)
      panels[axis_of<dim>(d)] =
        count_cells((box.upper - box.lower)[axis_of<dim>(d)], cells_of_panel * grid.cartesian_step(d));

    // Deep in a patch in 3D, the field may vary within a cell of the grids.
    const auto is_in_patch = [&](const Box<dim> &panel)
    {
      const auto &zones = mesh.regions.patching.zones;
      return dim == 3 && std::any_of(zones.begin(), zones.end(),
                                     [&](const Zone<dim> &zone) {
                                       return zone.height_above_core({}, panel.center()) <
                                              -cells_of_panel * mesh.discretization.spacing;
                                     });
    };
    const auto add_panel = [&](const Index<dim> &index)
    {
      const Box<dim> panel = part_of<dim>(box, panels, index);

      // A panel goes to the process that has most of its donors.
      const Point<dim> place = grid.map->index(panel.center());
      Index<dim>       nearest;
      for (unsigned int d = 0; d < dim; ++d)
        nearest[d] = std::clamp(static_cast<int>(std::lround(place[d])), 0, grid.size[d] - 1);
      if (mesh.owns(mesh.tiles[mesh.tile_at(stratum, nearest).value_or(0)]))
      {
        const std::size_t before = sample_size();
        Index<dim>        parts  = filled<dim>(is_in_patch(panel) ? cells_of_panel : 1);
        parts[axis]              = 1;
        for_each_index(parts,
                       [&](const Index<dim> &part)
                       {
                         for (const auto &[point, area] : gauss_rule(part_of<dim>(panel, parts, part)))
                           add_node(stratum, axis, point, side == 0 ? -area : area);
                       });
        layout.emplace_back(n_pieces, sample_size() - before);
      }
      ++n_pieces;
    };
    for_each_index(panels, add_panel);
  }

  template <int dim>
  void DomainFlux<dim>::add_node(const unsigned int stratum, const unsigned int axis, const Point<dim> &point,
                                 const double area)
  {
    const Donors<dim> &donors  = setting.coupling.donors();
    auto               stencil = donors.find(point, stratum);
    AssertThrow(stencil, Error("No grid covers the point ", coordinates(point),
                               "; move that side of the domain away "
                               "from the bodies."));
    for (stencil->derivative = -1; stencil->derivative < dim; ++stencil->derivative)
      probes.add(*stencil);
    nodes.push_back({axis, area / setting.materials[mesh.regions.materials[stratum]]->permeability,
                     donors.index_gradients(*stencil)});
    for (const unsigned int quantity : {BareQuantity::electric, BareQuantity::curl})
      bare.add(stratum, in_space(point), quantity);
  }

  template <int dim>
  void DomainFlux<dim>::add_sample(const Fields &fields, double *const values)
  {
    bare.move_to(fields.time());
    for (std::size_t i = 0; i < sample_size() && !bare.is_dark(); ++i)
      values[i] -= bare[i / 3][i % 3];

    probes.for_each_value(fields.E,
                          [&](const std::size_t probe, const unsigned int c, const double value)
                          {
                            const std::size_t  node      = probe / (dim + 1);
                            const unsigned int component = fields.first_axis + c, index = probe % (dim + 1);
                            double *const      own = values + values_of_node * node;
                            if (index == 0)
                              own[component] += value;
                            for (unsigned int axis = 0; axis < dim && index > 0; ++axis)
                              if (axis != component)
                                own[6 - axis - component] += ((axis + 1) % 3 == component ? value : -value) *
                                                             nodes[node].index_gradients[axis][index - 1];
                          });
  }

  template <int dim>
  double DomainFlux<dim>::outflow(const std::complex<double> *transforms) const
  {
    double sum = 0;
    for (const Node &node : nodes)
    {
      const unsigned int a = (node.axis + 1) % 3, b = (node.axis + 2) % 3;
      const auto        *E = transforms, *curl = transforms + 3;
      sum += node.weight * (std::conj(E[a]) * curl[b] - std::conj(E[b]) * curl[a]).imag();
      transforms += values_of_node;
    }
    return mesh.symmetry.n_copies() * mesh.processes.sum(sum);
  }

  template class DomainFlux<2>;
  template class DomainFlux<3>;
}
