#include "patch/conductor_moments.h"
#include "scheme/stabilization/flux_keeper.h"

namespace hime::internal
{
  namespace
  {
    /// The pull is slow, so it can be given in kicks this many steps apart.
    constexpr std::size_t steps_between_kicks = 8;

    /// With open ends it waits for this many stretches of two crossings of the domain, and watches for one more.
    constexpr std::size_t stretches_of_waiting = 3;
    constexpr double      crossings_in_stretch = 2;

    /// The time in which light crosses the domain, if a uniform field can stand in it and grow.
    template <int dim>
    std::optional<double> find_crossing_time(const Regions<dim> &regions, const Materials &materials)
    {
      if (regions.has_open_sides() || regions.domain.has_bloch_vector() ||
          (!regions.has_bodies() && (regions.is_open(0) || regions.strata.size() == 1)))
        return std::nullopt;
      for (const auto &ends : regions.domain.boundaries)
        if (ends[0] == Boundary::conductor || ends[1] == Boundary::conductor)
          return std::nullopt;

      // An end in a material with poles has an absorber, whose far edge holds such a field.
      for (const unsigned int side : {0, 1})
        if (regions.is_open(side) && !materials[regions.material_at_end(side)]->is_plain())
          return std::nullopt;

      // A conducting slab on the grids has its charges held. One in a patch counts like any body there.
      double speed = 0;
      for (unsigned int s = 0; s < regions.strata.size(); ++s)
      {
        if (conducts(regions, materials, s))
          return std::nullopt;
        speed = std::max(speed, materials[regions.materials[s]]->speed());
      }
      return (regions.domain.upper - regions.domain.lower).norm() / speed;
    }

    /// Whether the patches reach further beyond the open ends than the domain is long. The spring drives that room too,
    /// and takes the waves that come in from there for outflow. It would then feed them.
    template <int dim>
    bool is_mostly_outside(const Regions<dim> &regions)
    {
      const Box<dim> domain = {regions.domain.lower, regions.domain.upper};
      Box<dim>       all    = domain;
      for (const Zone<dim> &zone : regions.patching.zones)
        all = all.joined(zone.box);
      return (all.upper - all.lower)[0] > 2 * (domain.upper - domain.lower)[0];
    }
  }

  template <int dim>
  unsigned int FluxKeeper<dim>::values_at_each_point(const Outlook<dim> &outlook)
  {
    const std::optional<double> crossing_time = find_crossing_time(outlook.regions, outlook.materials);
    const double                waiting = outlook.regions.is_open(0) ? stretches_of_waiting * crossings_in_stretch : 0;
    return crossing_time && outlook.end_time > waiting * *crossing_time ? 1 : 0;
  }

  template <int dim>
  FluxKeeper<dim>::FluxKeeper(const Setting<dim> &setting, const Fields &start)
    : setting(setting)
    , mesh(setting.mesh)
    , materials(setting.materials)
    , first_axis(start.first_axis)
  {
    const Regions<dim>         &regions       = mesh.regions;
    const bool                  is_open       = regions.is_open(0);
    const std::optional<double> crossing_time = find_crossing_time(regions, materials);
    if (!crossing_time)
      return;
    for (unsigned int d = 0; d < dim; ++d)
      volume *= (mesh.symmetry.kept.upper - mesh.symmetry.kept.lower)[d];

    // Above sqrt(δ), which grows as the particles crowd together.
    frequency =
      std::pow(std::max<double>(1, regions.particles.size() + mesh.patches.size()), 1. / dim) / *crossing_time;

    // In 2D a uniform Ez solves the scheme exactly, but can drift; a conductor rules it out.
    const bool can_drift = !is_open && faces_of_conductors(regions, materials).empty() &&
                           std::count(regions.materials.begin(), regions.materials.end(), perfect_conductor) == 0;
    for (unsigned int axis = first_axis; axis < first_axis + start.n_components; ++axis)
      if (Flux flux = {axis};
          is_even(axis, mesh.symmetry.mirrors) && (axis < dim ? add_moments_in_patches(flux) : can_drift))
        if (!(flows_out(flux) && setting.rules.spares_short_domains() && is_mostly_outside(regions)))
          fluxes.push_back(flux);

    if (is_open)
    {
      const auto kicks = static_cast<std::size_t>(
        std::ceil(crossings_in_stretch * *crossing_time / (start.time_step * steps_between_kicks)));
      first_step  = stretches_of_waiting * kicks * steps_between_kicks;
      second_step = (stretches_of_waiting + 1) * kicks * steps_between_kicks;
    }
    else if (!fluxes.empty())
    {
      set_up();
      for (Flux &flux : fluxes)
      {
        flux.value = mean(flux, start.E, start.P).value;
        flux.rate  = true_rate(mean(flux, start.E_before, start.P_before));
      }
    }
  }

  template <int dim>
  bool FluxKeeper<dim>::add_moments_in_patches(Flux &flux) const
  {
    for (const Patch<dim> &patch : mesh.patches)
    {
      const auto weights = conductor_moments(patch, flux.axis);
      if (!weights)
        return false;
      for (const auto &[t, offset, vector] : *weights)
        if (const Tile<dim> &tile = mesh.tiles[t]; mesh.owns(tile))
          flux.moments.push_back({tile.material, tile.start + offset, in_space(Point<dim>(vector / volume))});
    }
    return true;
  }

  template <int dim>
  void FluxKeeper<dim>::set_up()
  {
    const Regions<dim> &regions = mesh.regions;
    volumes                     = volume_weights(setting.coupling);

    for (const Face &face : faces_of_conductors(regions, materials))
    {
      const Surface<dim>              &surface = regions.surface(face);
      const std::vector<WeightedPoint> points  = face_weights(setting.coupling, face);
      for (Flux &flux : fluxes)
        append(flux.moments, vector_nodes(mesh, points,
                                          [&](const Point<dim> &point) {
                                            return (face.is_outer ? 1 : -1) *
                                                   (point - surface.box.center())[flux.axis] / volume *
                                                   surface.normal(point);
                                          }));
    }

    // In an outgoing wave H is c D.
    for (unsigned int side = 0; side < 2 && regions.is_open(0); ++side)
    {
      const std::vector<WeightedPoint> points = side_weights(setting.coupling, regions.stratum_at_end(side), 0, side);
      const double                     factor = materials[regions.material_at_end(side)]->speed() / volume;
      for (Flux &flux : fluxes)
        if (flows_out(flux))
          append(flux.ends,
                 vector_nodes(mesh, points,
                              [&](const Point<dim> &) { return factor * Point<dim>::unit_vector(flux.axis); }));
    }
  }

  template <int dim>
  Sum FluxKeeper<dim>::mean(const Flux &flux, const GridFunction &E, const GridFunction &P) const
  {
    Sum        sum = sum_of_D(flux.moments, materials, first_axis, E, P);
    const auto add = [&](const MaterialId material, const std::size_t begin, const std::size_t end)
    {
      const auto add_array = [&](const double factor, const double *values)
      {
        const double *weights = volumes->in(material)[0];
        Sum           own;
        for (std::size_t i = begin; i < end; ++i)
        {
          own.value += weights[i] * values[i];
          own.size += std::abs(weights[i] * values[i]);
        }
        sum.value += factor / volume * own.value;
        sum.size += factor / volume * own.size;
      };
      add_array(materials[material]->permittivity, E.in(material)[flux.axis - first_axis]);
      for (unsigned int c = flux.axis - first_axis; c < P.n_components(material); c += E.n_components(material))
        add_array(1, P.in(material)[c]);
    };

    // A metal counts by the moment of its surface, but in a patch by its volume, where D is an exact curl.
    for (MaterialId material = 0; material < mesh.block_lengths.size(); ++material)
      if (!materials[material]->conducts())
        add(material, 0, mesh.block_lengths[material]);
    for (const unsigned int t : mesh.own_patch_tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; materials[tile.material]->conducts())
        add(tile.material, tile.start, tile.start + tile.length);
    return total(mesh.processes, sum);
  }

  template <int dim>
  Vector3 FluxKeeper<dim>::mean_of_dipoles(const double time) const
  {
    Vector3 sum;
    for (const DipoleSite<dim> &site : setting.sites)
      if (site.patch || !materials[site.material]->conducts())
        sum += site.share * site.dipole->moment(time) / volume;
    return sum;
  }

  template <int dim>
  void FluxKeeper<dim>::add_outflow(Flux &flux, const Fields &fields) const
  {
    const Domain<dim>        &domain   = mesh.regions.domain;
    const IncidentField<dim> &wave     = setting.incident;
    const double              incident = wave.permittivity * wave.electric(domain.lower, fields.time())[flux.axis];

    const double rate = mesh.processes.sum(sum_of_D(flux.ends, materials, first_axis, fields.E, fields.P).value) -
                        2 * wave.speed * incident / (domain.upper[0] - domain.lower[0]);
    flux.outflow = {{rate, flux.outflow[0], flux.outflow[1]}};
    flux.total_outflow += rate;
  }

  template <int dim>
  void FluxKeeper<dim>::measure(const Fields &fields, const ActiveTiles /*active*/, Demands &demands)
  {
    // The sums need two levels before their first use.
    if (fluxes.empty() || fields.n_steps + 2 < first_step)
      return;
    if (!volumes)
      set_up();

    for (Flux &flux : fluxes)
    {
      if (flows_out(flux))
        add_outflow(flux, fields);
      if (fields.n_steps % steps_between_kicks != 0 || (fields.n_steps > first_step && fields.n_steps < second_step))
        continue;

      // Gregory's rule, of fourth order.
      const double dt = fields.time_step;
      const double now =
        mean(flux, fields.E, fields.P).value + mean_of_dipoles(fields.time())[flux.axis] +
        dt * (flux.total_outflow - (15 * flux.outflow[0] - 4 * flux.outflow[1] + flux.outflow[2]) / 24);
      if (first_step > 0 && fields.n_steps == first_step)
        flux.value = now;
      if (first_step > 0 && fields.n_steps == second_step)
      {
        // A static field that is already there flows out for ever.
        flux.rate  = flows_out(flux) ? (now - flux.value) / (dt * static_cast<double>(second_step - first_step)) : 0;
        flux.value = now - flux.rate * fields.time();
      }

      const double error = now - flux.value - flux.rate * fields.time();
      demands.uniform_force[flux.axis] +=
        -frequency * (frequency * steps_between_kicks * error + (error - std::exchange(flux.error, error)) / dt);
    }
  }

  template <int dim>
  void FluxKeeper<dim>::serialize(Archive &archive, const Fields & /*fields*/)
  {
    for (Flux &flux : fluxes)
    {
      archive.number("flux", flux.value);
      archive.number("flux rate", flux.rate);
      archive.number("flux error", flux.error);
      archive.numbers("outflow", flux.outflow.data(), flux.outflow.size());
      archive.number("total outflow", flux.total_outflow);
    }
  }

  template class FluxKeeper<2>;
  template class FluxKeeper<3>;
}
