#include "overset/quadrature/quadrature.h"
#include "scheme/forcing/atom_forcing.h"

#include <set>

namespace hime::internal
{
  namespace
  {
    /// A filter that stops the frequency zero, and leaves as it is the one whose phase moves by so much in a sample.
    ///
    /// The conditions on an interface know nothing of the noise. Its slow part would thus push the field there, and a
    /// static field would wander off.
    std::vector<double> high_pass(const double phase)
    {
      const double cosine = std::cos(phase), far = -1 / (8 * (1 - cosine));
      return {far, -0.25, 0.5 - 2 * far, -0.25, far};
    }
  }

  template <int dim>
  AtomForcing<dim>::AtomForcing(const Setting<dim> &setting, const Fields &fields)
    : setting(setting)
    , profiles(setting.mesh.tiles.size())
  {
    // With a Bloch vector the atoms keep their populations.
    const std::vector<MaterialId> &used = setting.mesh.regions.materials;
    if (fields.imaginary)
      return;

    std::optional<GridFunction> volumes;
    if (has_noise(used, setting.materials))
      volumes.emplace(volume_weights(setting.coupling));
    for (const MaterialId id : std::set(used.begin(), used.end()))
      if (const AtomForces *const forces = id == perfect_conductor ? nullptr : forces_on(*setting.materials[id]))
      {
        if (!forces->pumps.empty())
          add_pumps(id, *forces, fields.time_step);
        if (volumes)
          add_noises(id, *forces, *volumes, fields.time_step);
      }
  }

  template <int dim>
  void AtomForcing<dim>::add_pumps(const MaterialId material, const AtomForces &forces, const double time_step)
  {
    const Mesh<dim> &mesh      = setting.mesh;
    double           largest   = 0;
    const auto       add_point = [&](const Tile<dim> &tile, const int offset)
    {
      if (tile.material == material)
        largest = std::max(largest, profiles[tile.number].emplace_back(
                                      forces.profile(in_space(mesh.regions.wrap(mesh.position(tile, offset))))));
    };
    for_each_point_with_patches(mesh, setting.coupling.roles(), add_point);
    largest = mesh.processes.max(largest);

    const Atoms::Matrix &alpha = as_multilevel(*setting.materials[material])->atoms.alpha;
    for (const auto &[from, to, rate] : forces.pumps)
    {
      Pump &pump = pumps.emplace_back(Pump{material, &forces, rate, largest, {}, {}});
      for (std::size_t level = 0; level < alpha.size(); ++level)
      {
        pump.source.push_back(-time_step / 2 * alpha[from][level]);
        pump.change.push_back(time_step / 2 * (alpha[level][to] - alpha[level][from]));
      }
      pump.source[from] += 1;
      pump.change[from] -= 1;
      pump.change[to] += 1;
    }
  }

  template <int dim>
  void AtomForcing<dim>::add_noises(const MaterialId material, const AtomForces &forces, const GridFunction &volumes,
                                    const double time_step)
  {
    const MultilevelMaterial &own = *as_multilevel(*setting.materials[material]);
    for (const auto &[transition, upper, strength, wavelength] : forces.lines)
    {
      // On finer grids the noise becomes both whiter, and smoother from point to point.
      const double spacing = 0.7 * std::sqrt(wavelength * setting.mesh.discretization.largest_spacing());
      const double phase   = std::sqrt(own.atoms.b0[transition]) * time_step,
                   steps   = std::max(1., std::round(dealii::numbers::PI_2 / phase));
      const double depth   = dim == 3 ? 1 : forces.depth.value_or(wavelength / 2);
      noises.push_back({material, static_cast<unsigned int>(own.poles.size()) + transition, upper,
                        scrambled(scrambled(scrambled(forces.seed) + material) + transition),
                        static_cast<std::size_t>(steps),
                        SmoothNoise<dim>(setting.mesh, setting.coupling.roles(), volumes, material, spacing),
                        time_step * std::sqrt(strength * steps * time_step / depth), high_pass(steps * phase)});
    }
  }

  template <int dim>
  void AtomForcing<dim>::prepare(const Fields &fields)
  {
    for (Pump &pump : pumps)
    {
      constexpr double largest_share = 0.1;
      const double     time          = fields.time() + fields.time_step / 2;
      pump.share                     = pump.rate * pump.forces->waveform(time) * fields.time_step;
      AssertThrow(pump.share * pump.largest_profile <= largest_share,
                  pump.forces->pump_rates.error("at t = ", time,
                                                ", the pump lifts more than a tenth of a level in one step of ",
                                                fields.time_step, ". Are its units right?"));
    }
    for (Noise &noise : noises)
    {
      noise.is_due = fields.n_steps % noise.steps_between_kicks == 0;
      if (noise.is_due)
        noise.field.draw(noise.key + fields.n_steps / noise.steps_between_kicks, noise.filter);
    }
  }

  template <int dim>
  void AtomForcing<dim>::apply(const Tile<dim> &tile, Fields &fields) const
  {
    for (const Pump &pump : pumps)
      if (pump.material == tile.material && pump.share > 1e-30)
        lift(pump, tile, fields);
    for (const Noise &noise : noises)
      if (noise.material == tile.material && noise.is_due)
        kick(noise, tile, fields);
  }

  template <int dim>
  void AtomForcing<dim>::lift(const Pump &pump, const Tile<dim> &tile, Fields &fields) const
  {
    const Components N       = tile.part_of(fields.N);
    const double    *profile = profiles[tile.number].data();
    for (const Span &span : setting.coupling.roles().spans[tile.number].updated)
      for (int i = span.begin; i < span.begin + span.count; ++i)
      {
        double lifted = 0;
        for (unsigned int level = 0; level < pump.source.size(); ++level)
          lifted += pump.source[level] * N[level][i];
        const double share = pump.share * *profile++;
        lifted *= share * (1 - share / 2);
        for (unsigned int level = 0; level < pump.change.size(); ++level)
          N[level][i] += pump.change[level] * lifted;
      }
  }

  template <int dim>
  void AtomForcing<dim>::kick(const Noise &noise, const Tile<dim> &tile, Fields &fields) const
  {
    // D does not change at once, which keeps Gauss's law.
    AssertDimension(fields.n_components, 3);
    const Components    E = tile.part_of(fields.E), P = tile.part_of(fields.P);
    const double *const upper        = tile.part_of(fields.N)[noise.upper];
    const double        permittivity = setting.materials[tile.material]->permittivity;
    const auto          add          = [&](const int i, const Vector3 &value)
    {
      const Vector3 change = noise.size * std::sqrt(std::max(0., upper[i])) * value;
      for (unsigned int c = 0; c < 3; ++c)
      {
        P[3 * noise.polarization + c][i] += change[c];
        E[c][i] -= change[c] / permittivity;
      }
    };
    noise.field.for_each_value(tile.number, add);
  }

  template class AtomForcing<2>;
  template class AtomForcing<3>;
}
