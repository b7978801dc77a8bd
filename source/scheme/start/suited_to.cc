#include <hime/scheme/integrator.h>

#include "mesh/layout/layout.h"
#include "mesh/layout/stretching.h"
#include "mesh/layout/zones.h"
#include "scheme/start/suited_to.h"

namespace hime
{
  namespace
  {
    /// Tells the absorber what it must let in, and the longest wave that it must take.
    template <int dim>
    void suit_absorber(const Materials &materials, const Scene<dim> &scene, const Excitation<dim> &excitation,
                       Discretization &discretization)
    {
      using namespace internal;
      const Domain<dim> &domain = scene.domain;
      for (const auto &source : excitation.sources)
        discretization.has_general_wave |=
          source->as_dipole() == nullptr && (!travels_up_x(*source) || source->focus() || domain.has_bloch_vector() ||
                                             domain.boundaries[0][1] == Boundary::conductor);

      // The grids and the integrator refuse a scene that makes no sense.
      const std::vector<Stratum> strata     = stratify(scene, tolerance_of(domain));
      const auto                 is_missing = [&](const Stratum &stratum)
      { return stratum.material >= materials.size() && stratum.material != perfect_conductor; };
      if (strata.empty() || materials.empty() || !(discretization.largest_spacing() > 0) ||
          std::any_of(strata.begin(), strata.end(), is_missing) ||
          stretched_sides(domain, strata, discretization) == std::array<std::array<bool, 2>, dim>{})
        return;

      std::vector<MaterialId> used = {domain.material};
      for (const Body<dim> &body : scene.bodies)
        used.push_back(body.material);
      const IncidentField<dim> incident(excitation, domain, strata, materials, Rules(discretization.rules));
      discretization.lowest_sent_frequency =
        lowest_sent_frequency(incident.bands(discretization.largest_spacing()), materials, used);
    }
  }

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
    suit_absorber(materials, scene, excitation, discretization);
    if (excitation.dipoles().empty())
      return discretization;

    discretization.dipoles.clear();
    for (const Dipole *dipole : excitation.dipoles())
      discretization.dipoles.push_back(dipole->position);
    const internal::Regions<dim> regions = internal::divide(scene, discretization);
    for (const Dipole *dipole : excitation.dipoles())
    {
      const auto point = internal::in_scene<dim>(dipole->position);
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
