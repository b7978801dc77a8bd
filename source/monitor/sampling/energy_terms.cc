#include "monitor/sampling/energy_terms.h"
#include "overset/roles.h"

namespace hime::internal
{
  template <int dim>
  EnergyTerms<dim>::EnergyTerms(const MonitorContext<dim> &context, const Fields &fields)
    : coupling(context.coupling)
    , mesh(coupling.grid().mesh())
    , materials(context.materials)
    , window{static_cast<int>(mesh.discretization.order) + 1}
    , time_step(fields.time_step)
    , first_axis(fields.first_axis)
    , n_components(fields.n_components)
    , volumes(volume_weights(coupling))
    , E(coupling.grid(), fields.E, window.width)
    , P(coupling.grid(), fields.P, window.width)
    , N(coupling.grid(), fields.N, window.width)
    , H(context, fields)
  {
    for (MaterialId material = 0; material < mesh.block_lengths.size(); ++material)
      atoms.push_back(materials[material]->atomic_energy());
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
        for (unsigned int s = 0; s < mesh.regions.strata.size(); ++s)
          if (mesh.regions.is_open(s, axis, side))
            for (const WeightedPoint &point : side_weights(coupling, s, axis, side))
              open_sides[axis][side].push_back(point);
  }

  template <int dim>
  bool EnergyTerms<dim>::has_atomic_energy() const
  {
    bool has_atoms = false;
    for (const Tile<dim> &tile : mesh.tiles)
      if (materials[tile.material]->n_levels() > 0)
      {
        if (!atoms[tile.material])
          return false;
        has_atoms = true;
      }
    return has_atoms;
  }

  template <int dim>
  void EnergyTerms<dim>::push(const Fields &fields)
  {
    E.push(fields.E);
    P.push(fields.P);
    N.push(fields.N);
    H.push(fields);
  }

  template <int dim>
  void EnergyTerms<dim>::advance_to(const int step)
  {
    for (MaterialId material = 0; material < mesh.block_lengths.size(); ++material)
      for (unsigned int c = 0; c < n_components; ++c)
      {
        TimeWindow::Weights weights = window.integral(step - 1, step);
        for (double &weight : weights)
          weight *= time_step;
        E.combine(weights, material, c).add_to(H.integral_of_E.in(material)[c], mesh.block_lengths[material]);
      }
  }

  template <int dim>
  template <typename Function>
  double EnergyTerms<dim>::integral(const MaterialId material, const Function &density) const
  {
    const double *weights = volumes.in(material)[0];
    double        sum     = 0;
    for (const unsigned int t : mesh.all_own_tiles())
      if (mesh.tiles[t].material == material)
        for (const Span &span : coupling.roles().spans[t].updated)
          for (int i = mesh.tiles[t].start + span.begin, end = i + span.count; i < end; ++i)
            sum += weights[i] * density(i);
    return sum;
  }

  template <int dim>
  Vector3 EnergyTerms<dim>::electric_field(const int step, const Tile<dim> &tile, const int offset) const
  {
    Vector3 value;
    for (unsigned int c = 0; c < n_components; ++c)
      value[first_axis + c] = tile.part_of(E[step])[c][offset];
    return value;
  }

  template <int dim>
  typename EnergyTerms<dim>::Energies EnergyTerms<dim>::energies(const int step) const
  {
    Energies sums;
    for_each_point_with_patches(mesh, coupling.roles(),
                                [&](const Tile<dim> &tile, const int offset)
                                {
                                  const Material &material = *materials[tile.material];
                                  sums.field +=
                                    tile.part_of(volumes)[0][offset] / 2 *
                                    (material.permittivity * electric_field(step, tile, offset).norm_square() +
                                     material.permeability * H(step, tile.number, offset).norm_square());
                                });

    for (MaterialId m = 0; m < atoms.size(); ++m)
      if (atoms[m])
      {
        const auto half_square = [&](const auto &values)
        { return integral(m, [&](const int i) { return values[i] * values[i] / 2; }); };
        for (const AtomicEnergy::Transition &transition : atoms[m]->transitions)
          for (unsigned int c = transition.polarization * n_components, end = c + n_components; c < end; ++c)
            sums.atoms +=
              transition.weight * (half_square(P.combine(window.slope(step), m, c)) / (time_step * time_step) +
                                   transition.b0 * half_square(P[step].in(m)[c]));
        for (unsigned int level = 0; level < materials[m]->n_levels(); ++level)
          sums.atoms += atoms[m]->population_weight * half_square(N[step].in(m)[level]);
      }
    const double copies = mesh.symmetry.n_copies();
    return {copies * mesh.processes.sum(sums.field), copies * mesh.processes.sum(sums.atoms)};
  }

  template <int dim>
  typename EnergyTerms<dim>::Powers EnergyTerms<dim>::powers(const int step) const
  {
    Powers sums;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
        for (const auto &[t, offset, weight] : open_sides[axis][side])
          sums.outflow += (side == 0 ? -weight : weight) *
                          cross_product_3d(electric_field(step, mesh.tiles[t], offset), H(step, t, offset))[axis];

    for (MaterialId m = 0; m < atoms.size(); ++m)
    {
      const auto product = [&](const auto &a, const auto &b)
      { return integral(m, [&](const int i) { return a[i] * b[i]; }); };
      const auto change = [&](const unsigned int c) { return P.combine(window.slope(step), m, c); };
      for (unsigned int c = 0; c < P[step].n_components(m); ++c)
        sums.work += product(E[step].in(m)[c % n_components], change(c)) / time_step;
      if (!atoms[m])
        continue;

      for (const AtomicEnergy::Transition &transition : atoms[m]->transitions)
        for (unsigned int c = transition.polarization * n_components, end = c + n_components; c < end; ++c)
          sums.atoms -= transition.weight * transition.b1 * product(change(c), change(c)) / (time_step * time_step);
      for (unsigned int l = 0; l < materials[m]->n_levels(); ++l)
        for (unsigned int k = 0; k < materials[m]->n_levels(); ++k)
          if (const double alpha = atoms[m]->alpha[l][k]; alpha != 0)
            sums.atoms += atoms[m]->population_weight * alpha * product(N[step].in(m)[l], N[step].in(m)[k]);
    }

    std::array<double, 3> all = {{sums.work, sums.outflow, sums.atoms}};
    mesh.processes.sum(all.data(), all.size());
    const double copies = mesh.symmetry.n_copies();
    return {copies * all[0], copies * all[1], copies * all[2]};
  }

  template <int dim>
  void EnergyTerms<dim>::serialize(Archive &archive)
  {
    E.serialize(archive, "past E", coupling.grid());
    P.serialize(archive, "past P", coupling.grid());
    N.serialize(archive, "past N", coupling.grid());
    H.integral_of_E.serialize(archive, "integral of E", coupling.grid());
    if (H.in_patches)
      H.in_patches->serialize(archive, "past H", coupling.grid());
  }

  template class EnergyTerms<2>;
  template class EnergyTerms<3>;
}
