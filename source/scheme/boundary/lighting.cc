#include "excitation/bare/beam_rays.h"
#include "excitation/bare/stack_of_slabs.h"
#include "excitation/incident_field.h"
#include "input/subjects.h"
#include "scheme/boundary/lighting.h"

namespace hime::internal
{
  namespace
  {
    /// A wave must pass along each side that is not open as if that were not there.
    template <int dim>
    void check_sides(const Regions<dim> &regions, const Source &source)
    {
      const Vector3 direction = source.travel_direction();
      AssertThrow(std::abs(direction.norm() - 1) < 1e-12,
                  Fault(Subjects::sources, "the direction of a wave must have the length 1."));
      AssertThrow(dim == 3 || direction[2] == 0,
                  Fault(Subjects::sources, "in 2D, the Direction of a plane wave has no third component."));
      for (unsigned int axis = 1; axis < dim && source.focus(); ++axis)
        AssertThrow(regions.domain.boundaries[axis][0] == Boundary::open &&
                      regions.domain.boundaries[axis][1] == Boundary::open,
                    Fault(Subjects::boundary(axis), "must be open for a beam."));
      if (regions.domain.has_bloch_vector())
      {
        AssertThrow(travels_up_x(source),
                    Fault(Subjects::bloch_vector, "sets the angle of a plane wave; leave its Direction out."));
        AssertThrow(regions.is_open(0),
                    Fault(Subjects::boundary(0),
                          "must be open at the lower end, where a plane wave with a Bloch vector enters."));
      }
      if (!regions.has_open_sides())
      {
        AssertThrow(travels_up_x(source),
                    Fault(Subjects::boundary(1), "must be open for a plane wave with a Direction other than 1, 0, 0. "
                                                 "Between periodic sides, give the domain a Bloch angle."));
        return;
      }

      const unsigned int entrance = entrance_side(direction);
      AssertThrow(regions.is_open(entrance),
                  Fault(Subjects::boundary(0), "must be open at the ", entrance == 0 ? "lower" : "upper",
                        " end, where a plane wave enters a domain with open sides."));
      AssertThrow(direction[0] != 0 || (regions.strata.size() == 1 && regions.is_open(1)),
                  Fault(Subjects::sources, "a plane wave cannot travel along slabs or a conducting end. Give its "
                                           "Direction a first component."));
      for (unsigned int axis = 1; axis < dim; ++axis)
      {
        const auto &ends = regions.domain.boundaries[axis];
        AssertThrow(direction[axis] == 0 || (ends[0] == Boundary::open && ends[1] == Boundary::open),
                    Fault(Subjects::boundary(axis),
                          "must be open at both ends for a plane wave whose Direction has a "
                          "component along ",
                          "xyz"[axis], "."));
        for (unsigned int component = 0; component < 3; ++component)
          AssertThrow(component == axis || !source.excites(component) ||
                        (ends[0] != Boundary::conductor && ends[1] != Boundary::conductor),
                      Fault(Subjects::boundary(axis),
                            "cannot be a conductor along the field of a plane wave in a domain with open sides."));
      }
    }

    /// With the first halo of the absorber, which is all that asks for the bare field.
    template <int dim>
    Box<3> lit_box(const Mesh<dim> &mesh)
    {
      Box<dim> box = {mesh.regions.domain.lower, mesh.regions.domain.upper};
      for (unsigned int s = 0; s < mesh.regions.strata.size(); ++s)
      {
        const ComponentGrid<dim> &grid = mesh.grids[s];
        Index<dim>                first, last;
        for (unsigned int d = 0; d < dim; ++d)
        {
          first[d] = std::max(0, grid.absorbing[d][0] - Tile<dim>::halo);
          last[d]  = grid.size[d] - 1 - std::max(0, grid.absorbing[d][1] - Tile<dim>::halo);
        }
        if (!mesh.regions.is_conductor(s))
          box = box.joined({grid.position(first), grid.position(last)});
      }
      return {in_space(box.lower), in_space(box.upper)};
    }

    /// Without the slabs, a beam is let in through one end alone. So it must not touch the sides there.
    template <int dim>
    void check_fit_of_beam(const Mesh<dim> &mesh, const Source &source, const double wavenumber)
    {
      // The field is a thousandth this many widths from the axis.
      constexpr double widths = 2.6;

      const Domain<dim> &domain = mesh.regions.domain;
      const auto [focus, waist] = source.focus().value();
      const Vector3 direction   = source.travel_direction();
      const double  way         = ((direction[0] < 0 ? domain.upper : domain.lower)[0] - focus[0]) / direction[0];
      const double  needed      = widths * std::hypot(waist, 2 * way / (wavenumber * waist)) / std::abs(direction[0]);
      for (unsigned int axis = 1; axis < dim; ++axis)
      {
        const double place = focus[axis] + way * direction[axis];
        AssertThrow(place - needed >= domain.lower[axis] && place + needed <= domain.upper[axis],
                    Fault(Subjects::sources,
                          "where a slab has atoms, gain or a model of your own, a beam must come in through the end "
                          "alone. The domain must reach from ",
                          "xyz"[axis], " = ", std::setprecision(3), place - needed, " to ", place + needed,
                          " for that."));
      }
    }

    /// Adds the waves of a beam, and in 3D suits the lattice to them.
    template <int dim>
    void add_beam(const Mesh<dim> &mesh, const Source &source, const SourceBand &band, const Box<3> &reach,
                  BareField &bare)
    {
      const Box<3> domain = {in_space(mesh.regions.domain.lower), in_space(mesh.regions.domain.upper)};
      Vector3      slopes;
      for (const Ray &ray : rays_of_beam(source, band, bare.stack, domain, reach, dim))
      {
        (dim == 2 ? bare.waves : bare.waves_of_beams)
          .emplace_back(bare.stack, source, band, ray, domain, reach, mesh.discretization.largest_spacing());
        for (unsigned int axis = 1; axis < 3; ++axis)
          slopes[axis] = std::max(slopes[axis], std::abs(ray.direction[axis]));
      }

      // A pulse still has some light above its band, and a metal lets the least in below that.
      const std::vector<Stack::Layer> &layers     = bare.stack.layers;
      const auto                       wavenumber = [&](const Stack::Layer &layer)
      {
        double largest = 0;
        for (const double omega : {band.typical, 1.3 * band.highest})
          largest = std::max(largest, omega * std::sqrt(std::abs(layer.medium(omega)) * layer.permeability));
        return largest;
      };
      const double of_entrance = wavenumber(source.travel_direction()[0] < 0 ? layers.back() : layers.front());
      bare.extents.resize(layers.size(), {reach, {}});
      for (unsigned int l = 0; l < layers.size(); ++l)
      {
        auto &[box, wavenumbers] = bare.extents[l];
        const double ghosts      = Tile<dim>::halo * mesh.grids[l].cartesian_step(dim - 1);
        box.lower[0]             = l > 0 ? layers[l].from - ghosts : reach.lower[0];
        box.upper[0]             = l + 1 < layers.size() ? layers[l].to + ghosts : reach.upper[0];
        for (unsigned int axis = 0; axis < 3; ++axis)
          wavenumbers[axis] = std::max(wavenumbers[axis], axis == 0 ? std::max(of_entrance, wavenumber(layers[l]))
                                                                    : slopes[axis] * of_entrance);
      }
    }

  }

  template <int dim>
  std::optional<BareField> find_bare_field(const Mesh<dim> &mesh, const Materials &materials,
                                           const Excitation<dim> &excitation, const IncidentField<dim> &incident)
  {
    const Regions<dim> &regions = mesh.regions;
    const Domain<dim>  &domain  = regions.domain;

    std::vector<const Source *> sources;
    for (const auto &source : excitation.sources)
      if (source->as_dipole() == nullptr)
      {
        check_sides(regions, *source);
        sources.push_back(source.get());
      }
    if (sources.empty())
      return std::nullopt;

    const unsigned int entrance = entrance_side(sources[0]->travel_direction());
    if (!mesh.grids[regions.stratum_at_end(entrance)].is_stretched(dim - 1, entrance) && !domain.has_bloch_vector())
    {
      for (const Source *source : sources)
        AssertThrow(travels_up_x(*source) && !source->focus() && (!regions.has_open_sides() || regions.is_open(1)),
                    Error("The grids do not suit this plane wave; pass the excitation to suited_to()."));
      return std::nullopt;
    }

    BareField bare = {{}, regions.has_open_sides() && are_slabs_passive(regions, materials), entrance};
    if (bare.has_slabs)
      bare.stack = stack_of(regions, materials);
    else
    {
      const Stratum first = {domain.lower[0], domain.upper[0], regions.material_at_end(entrance)};
      AssertThrow(is_passive(first, materials),
                  Fault(Subjects::sources, "a plane wave cannot enter through a material with atoms, "
                                           "gain or a model of your own. Leave a layer of another at that end."));
      for (const Source *source : sources)
        AssertThrow(
          source->focus() ? entrance_side(source->travel_direction()) == entrance && source->travel_direction()[0] != 0
                          : source->travel_direction() == Vector3({entrance == 0 ? 1. : -1., 0, 0}),
          Fault(Subjects::sources, "where a slab has atoms, gain or a model of your own, all plane waves must "
                                   "travel the same way along x."));
      bare.stack.layers.push_back(layer_for(first, materials));
    }

    const double                           spacing = mesh.discretization.largest_spacing();
    const Box<3>                           reach   = lit_box(mesh);
    std::vector<std::optional<SourceBand>> bands;
    std::vector<SourceBand>                known_bands;
    for (const Source *source : sources)
      if (const auto &band = bands.emplace_back(BareWave::band_within(bare.stack, *source, reach, spacing)))
        known_bands.push_back(*band);
    if (domain.has_bloch_vector() && !known_bands.empty())
      bare.passband.emplace([&](const double omega) { return incident.travels(omega); }, known_bands,
                            mesh.discretization.lowest_frequency);

    for (std::size_t s = 0; s < sources.size(); ++s)
    {
      const Source &source = *sources[s];
      const auto   &band   = bands[s];
      Ray           ray    = {source.travel_direction(), incident.lateral};
      if (const auto &passband = bare.passband)
        ray = {ray.direction, ray.lateral, passband->delay, *passband, passband->lead()};
      if (!source.focus())
        bare.waves.emplace_back(bare.stack, source, band, ray, Box<3>{in_space(domain.lower), in_space(domain.upper)},
                                reach, spacing);
      else if (band)
      {
        add_beam(mesh, source, *band, reach.grown(regions.tolerance), bare);
        if (!bare.has_slabs)
          check_fit_of_beam(mesh, source, incident.wavenumber(band->typical));
      }
    }
    return bare;
  }

  template <int dim>
  bool holds_scattered_field(const Mesh<dim> &mesh, const BareField &bare, const Tile<dim> &tile)
  {
    if (!mesh.is_stretched(tile))
      return false;
    const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
    const int                 line = tile.first[dim - 1];
    return bare.has_slabs || (bare.entrance == 1 ? line >= grid.size[dim - 1] - grid.absorbing[dim - 1][1]
                                                 : line < grid.absorbing[dim - 1][0]);
  }

  template std::optional<BareField> find_bare_field(const Mesh<2> &, const Materials &, const Excitation<2> &,
                                                    const IncidentField<2> &);
  template std::optional<BareField> find_bare_field(const Mesh<3> &, const Materials &, const Excitation<3> &,
                                                    const IncidentField<3> &);
  template bool                     holds_scattered_field(const Mesh<2> &, const BareField &, const Tile<2> &);
  template bool                     holds_scattered_field(const Mesh<3> &, const BareField &, const Tile<3> &);
}
