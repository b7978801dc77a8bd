#include "excitation/bare/stack_of_slabs.h"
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
    : stack(stack_of(setting.mesh.regions, setting.materials))
    , setting(setting)
    , mesh(setting.mesh)
    , values_in_slab(are_slabs_passive(mesh.regions, setting.materials) ? 3 : 6)
    , probes(setting.coupling)
    , probes_of_loss(setting.coupling)
  {
    if (setting.bare)
      bare.emplace(*setting.bare);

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
    incident.resize(planes.size());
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
    const auto   add_node     = [&](const Point<dim> &point, DonorStencil<dim> stencil, const double area)
    {
      for (stencil.derivative = -1; stencil.derivative < dim; ++stencil.derivative)
        probes.add(stencil);
      if (is_lit(stratum, axis, side))
      {
        leave_out(sample_size(), stratum, point, BareQuantity::electric);
        leave_out(sample_size() + 3, stratum, point, BareQuantity::curl);
      }
      nodes.push_back({axis, side, planes.try_emplace({stratum, point[0]}, planes.size()).first->second, point,
                       (side == 0 ? -area : area) / permeability, setting.coupling.donors().index_gradients(stencil)});
    };
    add_panels(stratum, box, add_node);
  }

  template <int dim>
  void DomainFlux<dim>::add_loss(const unsigned int stratum, const Box<dim> &box)
  {
    const Box<dim> inner = box_of_stratum(mesh, stratum);
    unsigned int   axis  = 0;
    while (axis + 1 < dim && box.center()[axis] > inner.lower[axis] && box.center()[axis] < inner.upper[axis])
      ++axis;
    const unsigned int side = box.center()[axis] < inner.lower[axis] ? 0 : 1;

    const auto add_node = [&](const Point<dim> &point, const DonorStencil<dim> &stencil, const double volume)
    {
      probes_of_loss.add(stencil);
      if (is_lit(stratum, axis, side))
      {
        leave_out(sample_size(), stratum, point, BareQuantity::electric);
        for (unsigned int m = 0; values_in_slab == 6 && m < stack.layers[stratum].medium.poles.size(); ++m)
          leave_out(sample_size() + 3, stratum, point, BareQuantity::first_pole + m);
      }
      nodes_of_loss.push_back({axis, side, stratum, volume});
    };
    add_panels(stratum, box, add_node);
  }

  template <int dim>
  bool DomainFlux<dim>::is_lit(const unsigned int stratum, const unsigned int axis, const unsigned int side) const
  {
    const unsigned int entrance    = entrance_side(setting.incident.direction);
    const bool         knows_slabs = setting.bare ? setting.bare->has_slabs : mesh.regions.has_open_sides();
    return setting.excitation.has_incident_wave() &&
           (knows_slabs || (axis == 0 && side == entrance && stratum == mesh.regions.stratum_at_end(entrance)));
  }

  template <int dim>
  void DomainFlux<dim>::leave_out(const std::size_t first_value, const unsigned int stratum, const Point<dim> &point,
                                  const unsigned int quantity)
  {
    if (!bare)
      return;
    bare->add(stratum, in_space(point), quantity);
    places_of_bare.push_back(first_value);
  }

  template <int dim>
  void DomainFlux<dim>::subtract_incident_light(const double time, double *const values)
  {
    const auto subtract = [&](const std::size_t first, const Vector3 &vector)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
        values[first + axis] -= vector[axis];
    };
    if (bare)
    {
      bare->move_to(time);
      for (std::size_t i = 0; i < places_of_bare.size() && !bare->is_dark(); ++i)
        subtract(places_of_bare[i], (*bare)[i]);
      return;
    }

    const double step = 1e-3 * mesh.discretization.spacing;
    const auto   at   = [&](const double x) { return setting.incident.electric(on_x_axis<dim>(x), time); };
    for (const auto &[plane, number] : planes)
      incident[number] = {
        {at(plane.second),
         cross_product_3d(Vector3({1, 0, 0}), at(plane.second + step) - at(plane.second - step)) / (2 * step)}};
    for (std::size_t n = 0; n < nodes.size(); ++n)
      for (unsigned int part = 0; part < 2 && is_lit(0, nodes[n].axis, nodes[n].side); ++part)
        subtract(6 * n + 3 * part, incident[nodes[n].plane][part]);
  }

  template <int dim>
  void DomainFlux<dim>::add_sample(const Fields &fields, double *const values)
  {
    if (setting.excitation.has_incident_wave())
      subtract_incident_light(fields.time(), values);

    probes.for_each_value(fields.E,
                          [&](const std::size_t probe, const unsigned int c, const double value)
                          {
                            const std::size_t  node      = probe / (dim + 1);
                            const unsigned int component = fields.first_axis + c, index = probe % (dim + 1);
                            double *const      own = values + 6 * node;
                            if (index == 0)
                              own[component] += value;
                            for (unsigned int axis = 0; axis < dim && index > 0; ++axis)
                              if (axis != component)
                                own[6 - axis - component] += ((axis + 1) % 3 == component ? value : -value) *
                                                             nodes[node].index_gradients[axis][index - 1];
                          });

    const auto add_from = [&](const std::size_t first)
    {
      return [&, first](const std::size_t probe, const unsigned int c, const double value) {
        values[6 * nodes.size() + values_in_slab * probe + first + fields.first_axis + c % fields.n_components] +=
          value;
      };
    };
    probes_of_loss.for_each_value(fields.E, add_from(0));
    if (values_in_slab == 6)
      probes_of_loss.for_each_value(fields.P, add_from(3));
  }

  template <int dim>
  auto DomainFlux<dim>::outflows(const Complex *transforms, const double omega) const -> BySide
  {
    BySide sums = {};
    for (const Node &node : nodes)
    {
      const unsigned int a = (node.axis + 1) % 3, b = (node.axis + 2) % 3;
      const Complex     *E = transforms, *curl = transforms + 3;
      sums[node.axis][node.side] += node.weight * (std::conj(E[a]) * curl[b] - std::conj(E[b]) * curl[a]).imag();
      transforms += 6;
    }
    for (const auto &[axis, side, stratum, volume] : nodes_of_loss)
    {
      const Complex permittivity = stack.layers[stratum].medium(omega);
      for (unsigned int c = 0; c < 3; ++c)
      {
        const Complex P = values_in_slab == 6 ? transforms[3 + c] : permittivity * transforms[c];
        sums[axis][side] += volume * omega * omega * (std::conj(transforms[c]) * P).imag();
      }
      transforms += values_in_slab;
    }

    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      mesh.processes.sum(sums[axis].data(), 2);
      if (mesh.symmetry.across(axis) != nullptr)
        sums[axis].fill(sums[axis][1] / 2);
      for (double &sum : sums[axis])
        sum *= mesh.symmetry.n_copies();
    }
    return sums;
  }

  template <int dim>
  double DomainFlux<dim>::outflow(const Complex *const transforms, const double omega) const
  {
    double sum = 0;
    for (const auto &[lower, upper] : outflows(transforms, omega))
      sum += lower + upper;
    return sum;
  }

  template <int dim>
  FarAmplitude DomainFlux<dim>::far_amplitude(const Complex *const transforms, const Vector3 &direction,
                                              const double omega) const
  {
    const Incidence  incidence(-direction);
    const Point<dim> center = Box<dim>{mesh.regions.domain.lower, mesh.regions.domain.upper}.center();

    FarAmplitude amplitude = {};
    for (const bool is_p : {false, true})
    {
      const StackWave                wave(stack, incidence, omega, {{is_p ? 0. : 1., is_p ? 1. : 0.}});
      std::vector<StackWave::Phasor> on_planes(planes.size());
      for (const auto &[plane, number] : planes)
        on_planes[number] = wave.at(plane.first, plane.second);

      Complex reaction = 0;
      for (std::size_t n = 0; n < nodes.size(); ++n)
      {
        const Node        &node = nodes[n];
        const unsigned int a = (node.axis + 1) % 3, b = (node.axis + 2) % 3;
        const Complex     *E = transforms + 6 * n, *curl = E + 3;
        const auto &[other, its_curl] = on_planes[node.plane];
        reaction += node.weight *
                    propagator(wave.lateral * (incidence.along * in_space(Point<dim>(node.position - center)))) *
                    (E[a] * its_curl[b] - E[b] * its_curl[a] - other[a] * curl[b] + other[b] * curl[a]);
      }
      for (unsigned int axis = 0; axis < 3; ++axis)
        amplitude[axis] += reaction * (is_p ? incidence.p : incidence.s)[axis];
    }
    return amplitude;
  }

  template class DomainFlux<2>;
  template class DomainFlux<3>;
}
