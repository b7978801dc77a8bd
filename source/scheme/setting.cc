#include "material/linear_medium.h"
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
      check_outer_materials(mesh.regions, materials);
      return materials;
    }

    template <int dim>
    std::vector<SourceBand> find_bands(const Mesh<dim> &mesh, const Excitation<dim> &excitation,
                                       const IncidentField<dim> &incident)
    {
      const Sampling sampling = {-incident.arrival(mesh.regions.domain.upper),
                                 mesh.discretization.largest_spacing() / incident.speed / 2};

      std::vector<SourceBand> bands;
      for (const auto &source : excitation.sources)
        if (const auto band = band_of(*source, sampling))
          bands.push_back(*band);
      return bands;
    }

    template <int dim>
    double find_lowest_frequency(const Mesh<dim> &mesh, const Materials &materials,
                                 const std::vector<SourceBand> &bands)
    {
      double lowest = mesh.discretization.lowest_frequency;
      for (const SourceBand &band : bands)
        lowest = std::min(lowest, band.typical);
      for (const MaterialId id : mesh.regions.materials)
        if (const auto *const material = id == perfect_conductor ? nullptr : as_multilevel(*materials[id]))
          for (const double square : material->atoms.b0)
            lowest = square > 0 ? std::min(lowest, std::sqrt(square)) : lowest;
      return lowest;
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
    , incident(excitation, mesh.regions, materials, rules)
    , sites(find_sites(mesh, excitation.dipoles()))
    , undisturbed(undisturbed_spans(mesh, coupling.roles(), sites))
    , inverse_spacings(find_inverse_spacings(mesh, coupling.roles()))
    , bands(find_bands(mesh, excitation, incident))
    , lowest_frequency(find_lowest_frequency(mesh, materials, bands))
  {
  }

  template struct Setting<2>;
  template struct Setting<3>;
}
