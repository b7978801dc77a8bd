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
      if (!regions.has_open_sides())
      {
        AssertThrow(travels_up_x(source), Fault(Subjects::boundary(1), "must be open for a plane wave with a Direction "
                                                                       "other than 1, 0, 0."));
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

    Stack::Layer layer_for(const Stratum &stratum, const Materials &materials)
    {
      if (stratum.material == perfect_conductor)
        return {stratum.from, stratum.to, stratum.material};
      const Material &material = *materials[stratum.material];
      return {stratum.from, stratum.to, stratum.material, linear_part(material), material.permeability};
    }
  }

  template <int dim>
  std::optional<BareField> find_bare_field(const Mesh<dim> &mesh, const Materials &materials,
                                           const Excitation<dim> &excitation)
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
    if (!mesh.grids[regions.stratum_at_end(entrance)].is_stretched(dim - 1, entrance))
    {
      for (const Source *source : sources)
        AssertThrow(travels_up_x(*source) && (!regions.has_open_sides() || regions.is_open(1)),
                    Error("The grids do not suit this plane wave; pass the excitation to suited_to()."));
      return std::nullopt;
    }

    const auto is_known = [&](const Stratum &stratum)
    { return stratum.material == perfect_conductor || is_passive(*materials[stratum.material]); };
    BareField bare = {{},
                      regions.has_open_sides() && std::all_of(regions.strata.begin(), regions.strata.end(), is_known)};
    if (bare.has_slabs)
    {
      for (const Stratum &stratum : regions.strata)
        bare.stack.layers.push_back(layer_for(stratum, materials));
      bare.stack.is_closed = {{!regions.is_open(0), !regions.is_open(1)}};
    }
    else
    {
      const Stratum first = {domain.lower[0], domain.upper[0], regions.material_at_end(entrance)};
      AssertThrow(is_known(first),
                  Fault(Subjects::sources, "a plane wave cannot enter through a material with atoms, "
                                           "gain or a model of your own. Leave a layer of another at that end."));
      for (const Source *source : sources)
        AssertThrow(source->travel_direction() == Vector3({entrance == 0 ? 1. : -1., 0, 0}),
                    Fault(Subjects::sources,
                          "where a slab has atoms, gain or a model of your own, all plane waves must "
                          "travel the same way along x."));
      bare.stack.layers.push_back(layer_for(first, materials));
    }

    for (const Source *source : sources)
      bare.waves.emplace_back(bare.stack, *source, Box<3>{in_space(domain.lower), in_space(domain.upper)},
                              lit_box(mesh), mesh.discretization.largest_spacing());
    return bare;
  }

  template <int dim>
  bool holds_scattered_field(const Mesh<dim> &mesh, const BareField &bare, const Tile<dim> &tile)
  {
    if (!mesh.is_stretched(tile))
      return false;
    const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
    const int                 line = tile.first[dim - 1];
    return bare.has_slabs ||
           (bare.waves[0].enters_from_above() ? line >= grid.size[dim - 1] - grid.absorbing[dim - 1][1]
                                              : line < grid.absorbing[dim - 1][0]);
  }

  template std::optional<BareField> find_bare_field(const Mesh<2> &, const Materials &, const Excitation<2> &);
  template std::optional<BareField> find_bare_field(const Mesh<3> &, const Materials &, const Excitation<3> &);
  template bool                     holds_scattered_field(const Mesh<2> &, const BareField &, const Tile<2> &);
  template bool                     holds_scattered_field(const Mesh<3> &, const BareField &, const Tile<3> &);
}
