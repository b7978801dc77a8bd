#include <hime/scheme/integrator.h>

#include "geometry/regions.h"

namespace hime
{
  Discretization suited_to(const Materials &materials, Discretization discretization)
  {
    discretization.media.clear();
    for (const auto &material : materials)
      discretization.media.push_back({material->speed(), material->permeability, material->largest_normal_spacing(),
                                      material->largest_surface_spacing(), material->n_polarizations(),
                                      material->n_levels(), material->is_linear()});
    return discretization;
  }

  template <int dim>
  Discretization suited_to(const Materials &materials, Discretization discretization, const Scene<dim> &scene,
                           const Excitation<dim> &excitation)
  {
    discretization = suited_to(materials, std::move(discretization));
    if (excitation.dipoles().empty())
      return discretization;

    const internal::Regions<dim> regions(scene);
    for (const Dipole *dipole : excitation.dipoles())
    {
      Point<dim> point;
      std::copy_n(&dipole->position[0], dim, &point[0]);
      if (const MaterialId host = regions.materials[regions.region_at(point)];
          host < materials.size() && !materials[host]->is_plain())
        discretization.media[host].is_neutral = false;
    }
    return discretization;
  }

  template Discretization suited_to(const Materials &, Discretization, const Scene<2> &, const Excitation<2> &);
  template Discretization suited_to(const Materials &, Discretization, const Scene<3> &, const Excitation<3> &);
}
