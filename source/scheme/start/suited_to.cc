#include <hime/scheme/integrator.h>

#include "mesh/layout/layout.h"
#include "mesh/layout/zones.h"
#include "scheme/start/suited_to.h"

namespace hime
{
  Discretization suited_to(const Materials &materials, Discretization discretization)
  {
    AssertThrow(std::count(materials.begin(), materials.end(), nullptr) == 0,
                Error("The list of materials holds a null pointer."));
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

    discretization.dipoles.clear();
    for (const Dipole *dipole : excitation.dipoles())
      discretization.dipoles.push_back(dipole->position);
    const internal::Regions<dim> regions = internal::divide(scene, discretization);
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

  template <int dim>
  std::optional<std::string> internal::check_suitability(const Setting<dim> &setting)
  {
    const Mesh<dim> &mesh = setting.mesh;
    if (mesh.discretization.media.size() >= setting.materials.size())
      return std::nullopt;

    const std::vector<ComponentGrid<dim>> suited =
      lay_out(mesh.regions, suited_to(setting.materials, mesh.discretization));
    if (std::equal(suited.begin(), suited.end(), mesh.grids.begin(), mesh.grids.end(),
                   [](const auto &a, const auto &b) { return a.size == b.size; }))
      return std::nullopt;
    return "The grids were built without the materials, which need finer ones, so the run may be unstable. Give the "
           "Integrator the scene, and it builds the grids itself.";
  }

  template std::optional<std::string> internal::check_suitability(const Setting<2> &);
  template std::optional<std::string> internal::check_suitability(const Setting<3> &);
  template Discretization suited_to(const Materials &, Discretization, const Scene<2> &, const Excitation<2> &);
  template Discretization suited_to(const Materials &, Discretization, const Scene<3> &, const Excitation<3> &);
}
