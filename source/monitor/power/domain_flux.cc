#include "mesh/layout/layout.h"
#include "monitor/power/domain_flux.h"
#include "overset/quadrature/quadrature_nodes.h"

namespace hime::internal
{
  namespace
  {
    /// The part of a stratum whose sides the power crosses. Those of the domain may lie in the near field of a body,
    /// where the few cells of a patch in 3D give the curl badly.
    template <int dim>
    Box<dim> box_for_flux(const Mesh<dim> &mesh, const unsigned int stratum)
    {
      const Regions<dim> &regions = mesh.regions;
      Box<dim>            box     = box_of_stratum(mesh, stratum);
      if (dim == 2)
        return box;

      for (const Zone<dim> &zone : regions.patching.zones)
        for (unsigned int axis = 0; axis < dim; ++axis)
          for (const unsigned int side : {0, 1})
            if (regions.is_open(stratum, axis, side) && is_outer_side(mesh, axis, side))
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
    , probes_of_loss(setting.coupling)
    , bare(setting.bare.value())
  {
    const Regions<dim> &regions = mesh.regions;
    for (unsigned int s = 0; s < regions.strata.size(); ++s)
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (regions.is_open(s, axis, side) && is_outer_side(mesh, axis, side))
            add_side(s, axis, side);
    for (unsigned int s = 0; s < regions.strata.size(); ++s)
      if (!regions.is_conductor(s) && !setting.materials[regions.materials[s]]->is_plain())
        for (const Box<dim> &box :
             box_for_flux(mesh, s).without(box_of_stratum(mesh, s), 1e-7 * mesh.discretization.spacing))
          add_loss(s, box);
    probes.connect();
    probes_of_loss.connect();
  }

  template <int dim>
  template <typename Function>
  void DomainFlux<dim>::add_panels(const unsigned int stratum, const Box<dim> &box, const Function &add_node)
  {
    const ComponentGrid<dim> &grid = mesh.grids[stratum];

    // Along x, the field in a metal may fall off within a few cells.
    const bool is_volume = box.common(box).has_value();
    Index<dim> panels;
    for (unsigned int d = 0; d < dim; ++d)
      panels[axis_of<dim>(d)] = count_cells((box.upper - box.lower)[axis_of<dim>(d)],
                                            (is_volume && axis_of<dim>(d) == 0 ? 2 : 3) * grid.cartesian_step(d));

    const auto add_panel = [&](const Index<dim> &index)
    {
      const Box<dim> panel = box.part(panels, index);

      // A panel goes to the process that has most of its donors.
      const Point<dim> place = grid.map->index(panel.center());
      Index<dim>       nearest;
      for (unsigned int d = 0; d < dim; ++d)
        nearest[d] = std::clamp(static_cast<int>(std::lround(place[d])), 0, grid.size[d] - 1);
      if (mesh.owns(mesh.tiles[mesh.tile_at(stratum, nearest).value_or(0)]))
      {
        const std::size_t before = sample_size();
        for (const auto &[point, weight] : gauss_rule(panel))
        {
          const auto stencil = setting.coupling.donors().find(point, stratum);
          AssertThrow(stencil, Error("No grid covers the point ", coordinates(point),
                                     "; move that side of the domain away from the bodies."));
          add_node(point, *stencil, weight);
        }
        layout.emplace_back(n_pieces, sample_size() - before);
      }
      ++n_pieces;
    };
    for_each_index(panels, add_panel);
  }

  template <int dim>
  void DomainFlux<dim>::add_side(const unsigned int stratum, const unsigned int axis, const unsigned int side)
  {
    Box<dim> box    = box_for_flux(mesh, stratum);
    box.lower[axis] = box.upper[axis] = (side == 0 ? box.lower : box.upper)[axis];

    const double permeability = setting.materials[mesh.regions.materials[stratum]]->permeability;
    add_panels(stratum, box,
               [&](const Point<dim> &point, DonorStencil<dim> stencil, const double area)
               {
                 for (stencil.derivative = -1; stencil.derivative < dim; ++stencil.derivative)
                   probes.add(stencil);
                 nodes.push_back({axis, (side == 0 ? -area : area) / permeability,
                                  setting.coupling.donors().index_gradients(stencil)});
                 for (const unsigned int quantity : {BareQuantity::electric, BareQuantity::curl})
                   bare.add(stratum, in_space(point), quantity);
               });
  }

  template <int dim>
  void DomainFlux<dim>::add_loss(const unsigned int stratum, const Box<dim> &box)
  {
    add_panels(stratum, box,
               [&](const Point<dim> &point, const DonorStencil<dim> &stencil, const double volume)
               {
                 probes_of_loss.add(stencil);
                 nodes_of_loss.push_back({stratum, volume});
                 bare.add(stratum, in_space(point), BareQuantity::electric);
               });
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

    double *const in_slabs = values + values_of_node * nodes.size() + fields.first_axis;
    probes_of_loss.for_each_value(fields.E, [&](const std::size_t probe, const unsigned int c, const double value)
                                  { in_slabs[3 * probe + c] += value; });
  }

  template <int dim>
  double DomainFlux<dim>::outflow(const std::complex<double> *transforms, const double omega) const
  {
    double sum = 0;
    for (const Node &node : nodes)
    {
      const unsigned int a = (node.axis + 1) % 3, b = (node.axis + 2) % 3;
      const auto        *E = transforms, *curl = transforms + 3;
      sum += node.weight * (std::conj(E[a]) * curl[b] - std::conj(E[b]) * curl[a]).imag();
      transforms += values_of_node;
    }
    for (const auto &[stratum, volume] : nodes_of_loss)
    {
      const double loss = setting.bare->stack.layers[stratum].medium(omega).imag();
      sum += volume * omega * omega * loss *
             (std::norm(transforms[0]) + std::norm(transforms[1]) + std::norm(transforms[2]));
      transforms += 3;
    }
    return mesh.symmetry.n_copies() * mesh.processes.sum(sum);
  }

  template class DomainFlux<2>;
  template class DomainFlux<3>;
}
