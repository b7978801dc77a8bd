#include "scheme/real_fields.h"
#include "scheme/stabilization/balance/hole_contents.h"

namespace hime::internal
{
  template <int dim>
  std::vector<Face> faces_in(const Mesh<dim> &mesh, const unsigned int particle)
  {
    const Regions<dim>  &regions = mesh.regions;
    const Particle<dim> &own     = regions.particles[particle];
    std::vector<Face>    faces;
    for (unsigned int s = own.surfaces.size(); s-- > 0;)
    {
      faces.push_back({particle, s, true});
      if (regions.is_conductor(own.surfaces[s].inside))
        break;
      for (const unsigned int child : own.children)
        if (regions.particles[child].parent->surface == s && mesh.cuts_of(child))
          for (const Face &face : faces_in(mesh, child))
            faces.push_back(face);
    }
    return faces;
  }

  template <int dim>
  HoleContents<dim>::HoleContents(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                  const Hole<dim> &hole, const std::vector<WeightedPoint> &weights,
                                  const std::vector<DipoleSite<dim>> &sites, const Fields &fields)
    : frame{coupling.grid().domain(), hole.box.center(), hole.box.radius()}
  {
    const Mesh<dim>   &mesh = coupling.grid().mesh();
    const unsigned int host = mesh.grids[hole.grid].region;

    std::map<unsigned int, Frame<dim>> frames = {{host, frame}};
    for (const unsigned int particle : hole.particles)
    {
      bodies.emplace_back();
      for (const Face &face : faces_in(mesh, particle))
        if (const SurfaceNodes<dim> &nodes = bodies.back().emplace_back(coupling, materials, face); !nodes.is_conductor)
          frames[nodes.surface.inside] = {frame.domain, nodes.surface.box.center(), frame.size};
    }

    std::map<unsigned int, std::map<int, Monomials<dim>>> rules;
    for (const auto &[t, offset, weight] : weights)
    {
      const Tile<dim>   &tile            = mesh.tiles[t];
      const unsigned int region          = mesh.grids[tile.grid].region;
      rules[region][tile.start + offset] = weight * frames.at(region).at(mesh.position(tile, offset));
    }

    for (const auto &[region, own_frame] : frames)
    {
      const MaterialId   material = mesh.regions.materials[region];
      RegionMoments<dim> moments  = {material, materials[material]->permittivity, fields.first_axis, own_frame,
                                     MomentRule<dim>(rules[region])};
      for (const DipoleSite<dim> &site : sites)
        if (mesh.processes.is_first() && region != host && site.grid && mesh.grids[*site.grid].region == region)
          moments.dipoles.emplace_back(site.dipole,
                                       site.share * part_for(fields, site.phase_factor) * own_frame.at(site.position));
      regions[region] = std::make_shared<const RegionMoments<dim>>(std::move(moments));
    }
  }

  template std::vector<Face> faces_in(const Mesh<2> &, unsigned int);
  template std::vector<Face> faces_in(const Mesh<3> &, unsigned int);
  template struct HoleContents<2>;
  template struct HoleContents<3>;
}
