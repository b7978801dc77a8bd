#include "base/rules.h"
#include "input/subjects.h"
#include "material/atom_forces.h"
#include "scheme/patches/frozen_values.h"
#include "scheme/real_fields.h"
#include "scheme/start/initial_fields.h"
#include "scheme/start/initial_wave.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// Whether the in-plane pair, and the third component, are ever other than zero.
    template <int dim>
    std::array<bool, 2> find_polarizations(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                           const Excitation<dim> &excitation)
    {
      const bool          has_both = dim == 3 || has_noise(coupling.grid().mesh().regions.materials, materials);
      std::array<bool, 2> found    = {{has_both, has_both}};
      for (const auto &source : excitation.sources)
        for (unsigned int axis = 0; axis < 3; ++axis)
          found[axis / 2] |= source->excites(axis);

      const Mesh<dim> &mesh  = coupling.grid().mesh();
      const bool       wraps = Rules(mesh.discretization.rules).wraps_search_for_components();
      const auto       scan  = [&](const auto &field, const unsigned int n_polarizations)
      {
        if (field)
          for_each_point_with_patches(
            mesh, coupling.roles(),
            [&](const Tile<dim> &tile, const int offset)
            {
              if ((found[0] && found[1]) || materials[tile.material]->n_polarizations() < n_polarizations)
                return;
              const Point<dim> point = mesh.position(tile, offset);
              const Vector3    value = field(wraps ? mesh.regions.wrap(point) : point, tile.material);
              for (unsigned int axis = 0; axis < 3; ++axis)
                found[axis / 2] |= value[axis] != 0;
            });
      };

      const InitialValues<dim> &values = excitation.initial_values;
      scan(values.E, 0);
      scan(values.E_rate, 0);
      for (const auto *list : {&values.P, &values.P_rate})
        for (unsigned int m = 0; m < list->size(); ++m)
          scan((*list)[m], m + 1);
      return {{mesh.processes.any(found[0]), mesh.processes.any(found[1])}};
    }

    template <int dim>
    Fields zero_fields(const CompositeGrid<dim> &grid, const Materials &materials, const std::array<bool, 2> &present)
    {
      const unsigned int n = present[0] ? (present[1] ? 3 : 2) : 1;

      std::vector<unsigned int> E(materials.size(), n), P, N;
      for (const auto &material : materials)
      {
        P.push_back(n * material->n_polarizations());
        N.push_back(material->n_levels());
      }
      std::vector<unsigned int> axes(n);
      std::iota(axes.begin(), axes.end(), present[0] ? 0 : 2);
      return {axes[0], n, {grid, E, axes}, {grid, E, axes}, {grid, P, axes}, {grid, P, axes}, {grid, N}};
    }

    /// Writes the values at the discretization points of one real field.
    template <int dim>
    void fill_initial_values(const Setting<dim> &setting, Fields &fields)
    {
      const Overset::Coupling<dim> &coupling  = setting.coupling;
      const Mesh<dim>              &mesh      = setting.mesh;
      const Materials              &materials = setting.materials;
      const InitialValues<dim>     &values    = setting.excitation.initial_values;
      InitialWave<dim>              wave(setting, fields.is_imaginary);

      const typename InitialValues<dim>::Field none;
      const auto                               fill = [&](const Tile<dim> &tile, const int offset)
      {
        const Material &material = *materials[tile.material];
        wave.move_to(tile, mesh.position(tile, offset));
        const Point<dim> &point = wave.in_domain;
        const auto        set   = [&](GridFunction &function, const unsigned int m, const auto &field, Vector3 value)
        {
          if (field)
            value += wave.factor * field(point, tile.material);
          for (unsigned int c = 0; c < fields.n_components; ++c)
            tile.part_of(function)[m * fields.n_components + c][offset] = value[fields.first_axis + c];
        };

        const auto get = [&](const GridFunction &function)
        {
          Vector3 value;
          for (unsigned int c = 0; c < fields.n_components; ++c)
            value[fields.first_axis + c] = tile.part_of(function)[c][offset];
          return value;
        };

        const auto [E, E_rate] = wave.electric();
        set(fields.E, 0, values.E, E);
        set(fields.E_before, 0, values.E_rate, E_rate);
        for (unsigned int m = 0; m < material.n_polarizations(); ++m)
        {
          const auto [P, P_rate] = wave.polarization(m);
          set(fields.P, m, m < values.P.size() ? values.P[m] : none, P);
          set(fields.P_before, m, m < values.P_rate.size() ? values.P_rate[m] : none, P_rate);
        }
        if (const double kerr = kerr_of(material); kerr != 0)
        {
          const auto [field, rate] = std::pair(get(fields.E), get(fields.E_before));
          const unsigned int last  = material.n_polarizations() - 1;
          set(fields.P, last, none, kerr * field.norm_square() * field);
          set(fields.P_before, last, none, kerr * (field.norm_square() * rate + 2 * (field * rate) * field));
        }
        for (unsigned int level = 0; level < material.n_levels(); ++level)
          tile.part_of(fields.N)[level][offset] = material.initial_population(level, in_space(point));
      };
      for_each_point_with_patches(mesh, coupling.roles(), fill);
      if constexpr (dim == 2)
        remove_frozen_values(mesh, fields);
    }
  }

  template <int dim>
  Fields initial_fields(const Setting<dim> &setting)
  {
    const std::array<bool, 2> present = find_polarizations(setting.coupling, setting.materials, setting.excitation);
    Fields                    fields  = zero_fields(setting.coupling.grid(), setting.materials, present);
    if (setting.mesh.regions.domain.has_bloch_vector())
    {
      fields.imaginary = std::make_unique<Fields>(zero_fields(setting.coupling.grid(), setting.materials, present));
      fields.imaginary->is_imaginary = true;
      for (const auto member : {&Fields::E, &Fields::E_before, &Fields::P, &Fields::P_before})
        (fields.*member).pair_with(*fields.imaginary.*member);
    }
    for (Fields *const part : real_fields(fields))
      fill_initial_values(setting, *part);
    return fields;
  }

  template <int dim>
  Magnitudes expected_magnitudes(const Setting<dim> &setting, const Fields &fields)
  {
    const Mesh<dim> &mesh      = setting.mesh;
    const Materials &materials = setting.materials;

    Magnitudes result;
    result.populations.resize(materials.size());
    for (const auto &material : materials)
      result.strong_field = std::max(result.strong_field, material->strong_field());

    for (MaterialId m = 0; m < mesh.block_lengths.size(); ++m)
      for (std::size_t i = 0; i < mesh.block_lengths[m]; ++i)
      {
        double squares = 0, total = 0;
        for (unsigned int c = 0; c < fields.n_components; ++c)
          squares += fields.E.in(m)[c][i] * fields.E.in(m)[c][i];
        for (unsigned int level = 0; level < fields.N.n_components(m); ++level)
          total += std::abs(fields.N.in(m)[level][i]);
        result.field          = std::max(result.field, std::sqrt(squares));
        result.populations[m] = std::max(result.populations[m], total);
      }

    result.field = mesh.processes.max(result.field);
    mesh.processes.max(result.populations.data(), result.populations.size());

    constexpr int n_samples = 20000;
    const double  speed     = setting.incident.speed;
    try
    {
      for (int i = 0; i < n_samples; ++i)
      {
        const double distance = 2 * i * mesh.discretization.spacing - setting.incident.extent[0];
        result.field          = std::max(result.field, setting.incident.electric({}, distance / speed).norm());

        // Atoms around a dipole meet its near field.
        for (const DipoleSite<dim> &site : setting.sites)
        {
          const Material &host = *materials[site.material];
          const double    reach =
            (host.is_linear() || fields.first_axis != 0 ? 10 : 1) * mesh.discretization.largest_spacing();
          result.field =
            std::max(result.field, site.dipole->moment(2 * i * mesh.discretization.spacing / speed).norm() /
                                     (host.permittivity * std::pow(reach, dim)));
        }
      }
    }
    catch (const Error &)
    {
      // A waveform need not be defined beyond the end of the run.
    }

    // Scattering raises the field above the incident one.
    result.field *= 1.5;
    return result;
  }

  template <int dim>
  void check_sources(const Setting<dim> &setting, const double time_step, std::vector<std::string> &warnings)
  {
    const Mesh<dim>       &mesh       = setting.mesh;
    const Excitation<dim> &excitation = setting.excitation;
    const auto             has_atoms  = [&](const MaterialId id)
    { return id != perfect_conductor && setting.materials[id]->n_levels() > 0; };
    if (mesh.regions.domain.has_bloch_vector() &&
        std::any_of(mesh.regions.materials.begin(), mesh.regions.materials.end(), has_atoms))
      warnings.push_back(concatenate(
        Subjects::bloch_vector,
        ": the atoms keep their initial populations, so the result is that for a weak signal, and no gain saturates."));

    if (!mesh.regions.is_open(0) && !mesh.regions.has_open_sides() && excitation.has_incident_wave())
      warnings.push_back(concatenate(
        Subjects::sources,
        ": the lower end in x is not open, so no wave enters; only what lies in the domain at t = 0 counts."));

    for (const Dipole *dipole : excitation.dipoles())
    {
      const double start   = std::max(std::abs(dipole->waveform(0)), std::abs(dipole->waveform(time_step)));
      double       largest = 0;
      try
      {
        for (int step = 0; step < 100000 && largest <= 1e6 * start; step += 2)
          largest = std::max(largest, std::abs(dipole->waveform(step * time_step)));
      }
      catch (const Error &)
      {
        // A waveform need not be defined beyond the end of the run.
      }
      if (largest < 1e6 * start)
        warnings.push_back(
          concatenate(dipole->place.origin, ": the dipole starts abruptly, with ", std::setprecision(2),
                      start / std::max(start, largest),
                      " of its largest moment. That spoils its field; let the Waveform rise from zero."));
    }
  }

  template void       check_sources(const Setting<2> &, double, std::vector<std::string> &);
  template void       check_sources(const Setting<3> &, double, std::vector<std::string> &);
  template Fields     initial_fields(const Setting<2> &);
  template Fields     initial_fields(const Setting<3> &);
  template Magnitudes expected_magnitudes(const Setting<2> &, const Fields &);
  template Magnitudes expected_magnitudes(const Setting<3> &, const Fields &);
}
