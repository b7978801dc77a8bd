#include "monitor/power/flux_planes.h"

namespace hime::internal
{
  namespace
  {
    /// Gregory's rule, of fourth order, for a point that lies this many from the nearer end.
    double weight_from_end(const int distance)
    {
      return distance < 3 ? std::array{3. / 8, 7. / 6, 23. / 24}[distance] : 1;
    }
  }

  template <int dim>
  auto FluxPlanes<dim>::at_ends(const Section &origin, const Mesh<dim> &mesh) -> std::vector<Plane>
  {
    AssertThrow(
      mesh.regions.is_open(0) && !mesh.regions.has_open_sides(),
      origin.error("needs an open lower end in x, and periodic sides. With open sides, take cross sections."));
    std::vector<Plane> found;
    for (const unsigned int side : {0, 1})
      if (mesh.regions.is_open(side))
      {
        const unsigned int        stratum = mesh.regions.stratum_at_end(side);
        const ComponentGrid<dim> &grid    = mesh.grids[stratum];
        const int                 margin  = static_cast<int>(mesh.discretization.order) / 2;
        Index<dim>                first = {}, last = plus(grid.size, filled<dim>(-1));

        // In a material that may absorb, only the end of the domain itself will do.
        const Point<dim> &corner = side == 0 ? mesh.regions.domain.lower : mesh.regions.domain.upper;
        first[dim - 1] = last[dim - 1] = mesh.has_exact_end(side)
                                           ? (side == 0 ? margin : last[dim - 1] - margin)
                                           : static_cast<int>(std::lround(grid.map->index(corner)[dim - 1]));
        found.push_back({stratum, dim - 1, first, last, side == 0 ? -1. : 1., side == 0});
      }
    return found;
  }

  template <int dim>
  FluxPlanes<dim>::FluxPlanes(const Overset::Coupling<dim> &coupling, std::vector<Plane> all_planes,
                              const IncidentField<dim> &incident_field, const std::optional<BareField> &bare_field)
    : mesh(coupling.grid().mesh())
    , planes(std::move(all_planes))
    , incident_field(incident_field)
    , width(static_cast<int>(mesh.discretization.order) + 1)
    , probes(coupling)
  {
    std::size_t n_rows = 0;
    for (unsigned int p = 0; p < planes.size(); ++p)
    {
      const Plane       &plane = planes[p];
      const unsigned int along = plane.across == 0 ? 1 : 0;
      Index<dim>         end   = plus(plane.last, filled<dim>(1));
      end[along]               = plane.first[along] + 1;
      for_each_index(plane.first, end, [&](const Index<dim> &first) { add_row(p, first, along, n_rows++); });
    }
    probes.connect();

    const auto of_probes = places;
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    for (const auto &place : of_probes)
      lines.push_back(std::lower_bound(places.begin(), places.end(), place) - places.begin());
    incident.resize(places.size());

    if (!bare_field)
      return;
    bare.emplace(*bare_field);
    for (const auto &[x, y, z] : places)
      bare->add(0, {x, y, z}, BareQuantity::electric);
  }

  template <int dim>
  void FluxPlanes<dim>::add_row(const unsigned int p, const Index<dim> &first, const unsigned int along,
                                const std::size_t number)
  {
    const Plane              &plane = planes[p];
    const ComponentGrid<dim> &grid  = mesh.grids[plane.stratum];
    if (mesh.tiles[mesh.tile_at(plane.stratum, first).value()].owner != mesh.processes.rank)
      return;

    nodes_in_rows.emplace_back(number, plane.last[along] - first[along] + 1);
    for (Index<dim> index = first; index[along] <= plane.last[along]; ++index[along])
    {
      double area = mesh.symmetry.n_copies() * grid.share_of(index);
      for (unsigned int d = 0; d < dim; ++d)
        if (d != plane.across)
          area *= grid.cartesian_step(d) *
                  (mesh.regions.domain.is_periodic(axis_of<dim>(d))
                     ? 1
                     : weight_from_end(std::min(index[d] - plane.first[d], plane.last[d] - index[d])));
      nodes.push_back({p, area, grid.position(index)});

      for (int shift = -width / 2; shift <= width / 2; ++shift)
      {
        Index<dim> probe = index;
        probe[plane.across] += shift;
        probes.add(grid.position(probe), plane.stratum);
        places.push_back({{grid.position(probe)[0], 0, 0}});
        for (unsigned int axis = 1; axis < dim && plane.is_scattered; ++axis)
          places.back()[axis] = mesh.phases[axis] != 0 ? grid.position(probe)[axis] : 0;
      }
    }
  }

  template <int dim>
  std::vector<std::pair<std::size_t, std::size_t>> FluxPlanes<dim>::start(const Fields &fields)
  {
    first_axis   = fields.first_axis;
    n_components = fields.n_components;
    auto layout  = nodes_in_rows;
    for (auto &[number, size] : layout)
      size *= 2 * n_components;
    return layout;
  }

  template <int dim>
  std::array<double, 2> FluxPlanes<dim>::weights_of(const std::size_t probe) const
  {
    // For a spacing of 1.
    static constexpr std::array<std::array<double, 2>, 8> weights = {
      {{{0, -0.5}}, {{1, 0}}, {{0, 0.5}}, {{0, 1. / 12}}, {{0, -2. / 3}}, {{1, 0}}, {{0, 2. / 3}}, {{0, -1. / 12}}}};
    return width == 3 ? weights[probe % 3] : weights[3 + probe % 5];
  }

  template <int dim>
  void FluxPlanes<dim>::add_sample(const Fields &fields, double *const values)
  {
    if (bare)
      bare->move_to(fields.time());
    for (std::size_t line = 0; line < places.size(); ++line)
      incident[line] = bare ? (*bare)[line] : incident_field.electric(on_x_axis<dim>(places[line][0]), fields.time());

    const auto add = [&](const std::size_t probe, const unsigned int c, double value)
    {
      const std::size_t node = width == 3 ? probe / 3 : probe / 5;
      if (planes[nodes[node].plane].is_scattered)
        value -= incident[lines[probe]][first_axis + c];
      const std::array<double, 2> weights = weights_of(probe);
      values[2 * node * n_components + c] += weights[0] * value;
      values[(2 * node + 1) * n_components + c] += weights[1] * value;
    };
    probes.for_each_value(fields.E, add);
  }

  template <int dim>
  std::vector<double> FluxPlanes<dim>::fluxes(const std::vector<Complex>   &transforms,
                                              const std::array<Complex, 3> &added, const double k) const
  {
    std::vector<double> sums(planes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node)
    {
      std::array<Complex, 2> wave = {};
      for (std::size_t probe = node * width; probe < (node + 1) * width; ++probe)
        for (const int i : {0, 1})
          wave[i] += weights_of(probe)[i] * std::polar(1., k * places[lines[probe]][0]);

      const Plane &plane = planes[nodes[node].plane];
      for (unsigned int c = 0; c < n_components; ++c)
      {
        const Complex value = transforms[2 * node * n_components + c] + added[first_axis + c] * wave[0];
        const Complex slope = transforms[(2 * node + 1) * n_components + c] + added[first_axis + c] * wave[1];
        sums[nodes[node].plane] += plane.sign * nodes[node].area * (std::conj(value) * slope).imag() /
                                   mesh.grids[plane.stratum].cartesian_step(plane.across);
      }
    }
    mesh.processes.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  std::vector<double> FluxPlanes<dim>::fluxes_of_order(const std::vector<Complex> &transforms,
                                                       const Vector3              &lateral) const
  {
    // For each plane, the Fourier integrals of the components and then those of their slopes.
    std::vector<Complex> integrals(2 * n_components * planes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node)
      for (unsigned int c = 0; c < n_components; ++c)
      {
        // With its image, a point adds a cosine or a sine.
        Complex weight = nodes[node].area;
        for (unsigned int axis = 1; axis < dim; ++axis)
        {
          const Mirror *const mirror = mesh.symmetry.across(axis);
          const Complex wave = std::polar(1., -lateral[axis] * (nodes[node].position - mesh.symmetry.kept.lower)[axis]);
          weight *= mirror == nullptr ? wave : (mirror->is_odd(first_axis + c) ? wave.imag() : wave.real());
        }
        for (const unsigned int i : {0, 1})
          integrals[(2 * nodes[node].plane + i) * n_components + c] +=
            weight * transforms[(2 * node + i) * n_components + c];
      }
    mesh.processes.sum(reinterpret_cast<double *>(integrals.data()), 2 * integrals.size());

    double area = 1;
    for (unsigned int axis = 1; axis < dim; ++axis)
      area *= (mesh.regions.domain.upper - mesh.regions.domain.lower)[axis];
    std::vector<double> sums(planes.size());
    for (std::size_t p = 0; p < planes.size(); ++p)
      for (unsigned int c = 0; c < n_components; ++c)
        sums[p] += planes[p].sign *
                   (std::conj(integrals[2 * p * n_components + c]) * integrals[(2 * p + 1) * n_components + c]).imag() /
                   (area * mesh.grids[planes[p].stratum].cartesian_step(dim - 1));
    return sums;
  }

  template class FluxPlanes<2>;
  template class FluxPlanes<3>;
}
