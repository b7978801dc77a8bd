#include "scheme/boundary/lighting.h"
#include "scheme/boundary/outer_boundary.h"
#include "scheme/setting.h"
#include "scheme/start/time_step.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    const Materials &checked(const Materials &materials, const Mesh<dim> &mesh)
    {
      AssertThrow(materials.size() >= mesh.block_lengths.size() &&
                    std::count(materials.begin(), materials.end(), nullptr) == 0,
                  Error("The scene uses a material that is missing from the list of materials."));
      check_outer_materials(mesh, materials);
      return materials;
    }
  }

  template <int dim>
  Setting<dim>::Setting(const Overset::Coupling<dim> &coupling, const Materials &materials,
                        const Excitation<dim> &excitation)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
    , rules(mesh.discretization.rules)
    , materials(checked(materials, mesh))
    , excitation(excitation)
    , incident(excitation, mesh.regions.domain, mesh.regions.strata, materials, rules)
    , bare(find_bare_field(mesh, materials, excitation))
    , sites(find_sites(mesh, excitation.dipoles()))
    , undisturbed(undisturbed_spans(mesh, coupling.roles(), sites))
    , inverse_spacings(find_inverse_spacings(mesh, coupling.roles()))
    , bands(incident.bands(mesh.discretization.largest_spacing()))
    , lowest_frequency(
        std::min(mesh.discretization.lowest_frequency, lowest_sent_frequency(bands, materials, mesh.regions.materials)))
  {
  }

  template struct Setting<2>;
  template struct Setting<3>;
}
