#include "input/subjects.h"
#include "material/atom_forces.h"
#include "material/frozen_atoms.h"
#include "material/linear_medium.h"
#include "scheme/boundary/lighting.h"
#include "scheme/boundary/outer_boundary.h"
#include "scheme/setting.h"
#include "scheme/start/time_step.h"

#include <set>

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

    /// Saturation differs from one period to the next, so a Bloch vector needs a linear response.
    template <int dim>
    Materials suited_to_bloch_vector(Materials materials, const Regions<dim> &regions)
    {
      for (const MaterialId id : std::set(regions.materials.begin(), regions.materials.end()))
        if (regions.domain.has_bloch_vector() && id < materials.size() && !materials[id]->is_linear())
        {
          const Material &material = *materials[id];
          AssertThrow(kerr_of(material) == 0,
                      Fault(Subjects::bloch_vector,
                            "cannot be used with a Kerr effect, which differs from one period to the next."));
          AssertThrow(!has_noise({id}, materials),
                      Fault(Subjects::bloch_vector,
                            "cannot be used with spontaneous emission, which differs from one period to the next."));
          AssertThrow(typeid(material) == typeid(MultilevelMaterial) || typeid(material) == typeid(FrozenAtoms),
                      Fault(Subjects::bloch_vector, "cannot be used with a model of your own that is not linear."));
          materials[id] = std::make_shared<FrozenAtoms>(*as_multilevel(material));
        }
      return materials;
    }

    /// The last time before `end` at which a signal changes by more than a share of its largest change.
    double last_change(const std::function<Vector3(double)> &signal, const double shortest_step, const double end,
                       const double share)
    {
      const double step    = std::max(shortest_step, end / 2e6);
      double       largest = 0, last = 0;
      Vector3      before = signal(0);
      for (int i = 1; i * step <= end; ++i)
      {
        const Vector3 now    = signal(i * step);
        const double  change = (now - std::exchange(before, now)).norm();
        largest              = std::max(largest, change);
        last                 = change > share * largest ? i * step : last;
      }
      return last;
    }
  }

  template <int dim>
  Setting<dim>::Setting(const Overset::Coupling<dim> &coupling, const Materials &materials,
                        const Excitation<dim> &excitation)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
    , rules(mesh.discretization.rules)
    , materials(suited_to_bloch_vector(checked(materials, mesh), mesh.regions))
    , excitation(excitation)
    , incident(excitation, mesh.regions.domain, mesh.regions.strata, materials, rules)
    , bare(find_bare_field(mesh, materials, excitation, incident))
    , sites(find_sites(mesh, excitation.dipoles()))
    , undisturbed(undisturbed_spans(mesh, coupling.roles(), sites))
    , inverse_spacings(find_inverse_spacings(mesh, coupling.roles()))
    , bands(incident.bands(mesh.discretization.largest_spacing()))
    , lowest_frequency(
        std::min(mesh.discretization.lowest_frequency, lowest_sent_frequency(bands, materials, mesh.regions.materials)))
  {
  }

  template <int dim>
  double Setting<dim>::end_of_sources(const double end_time, const double share) const
  {
    const double arrival = incident.extent[0] / incident.speed,
                 step    = mesh.discretization.largest_spacing() / incident.speed;
    double end           = 0;
    for (const auto &source : excitation.sources)
      end = std::max(
        end, last_change([&](const double time) { return signal_of(*source, time, arrival); }, step, end_time, share));
    return bare && bare->passband ? end + bare->passband->delay : end;
  }

  template struct Setting<2>;
  template struct Setting<3>;
}
