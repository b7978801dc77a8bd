#include "input/subjects.h"
#include "input/text.h"
#include "material/linear_medium.h"
#include "simulation/checks/contacts.h"

#include <iomanip>

namespace hime::internal
{
  template <int dim>
  std::optional<std::string> note_on_overlaps(const Scene<dim> &scene, const Regions<dim> &regions)
  {
    // Without patches, only slabs can overlap.
    std::shared_ptr<const Painting<dim>> painting = regions.patching.painting;
    if (!painting)
    {
      Scene<dim> slabs = {scene.domain};
      std::copy_if(scene.bodies.begin(), scene.bodies.end(), std::back_inserter(slabs.bodies), is_slab<dim>);
      painting = std::make_shared<Painting<dim>>(slabs, regions.tolerance);
    }
    if (painting->overlaps.empty())
      return std::nullopt;

    const auto [earlier, later] = *painting->overlaps.begin();
    const std::size_t more      = painting->overlaps.size() - 1;
    return concatenate(Subjects::body(painting->scene.bodies[later].name), " overlaps ",
                       Subjects::body(painting->scene.bodies[earlier].name), ", and wins as the later one",
                       more > 0 ? concatenate("; so it is with ", more, " more ", more > 1 ? "pairs" : "pair") : "",
                       ".");
  }

  template <int dim>
  std::optional<std::string> check_corners(const Problem<dim> &problem, const Setting<dim> &setting)
  {
    // The most rings that a corner gets then leave an error of some tenths of a percent.
    constexpr double least_exponent = 0.08;

    // Only E in the plane is singular.
    const auto is_in_plane = [](const auto &source) { return source->excites(0) || source->excites(1); };
    if (std::none_of(problem.excitation.sources.begin(), problem.excitation.sources.end(), is_in_plane))
      return std::nullopt;

    std::vector<double> omegas = thinned(problem.monitored_frequencies);
    for (const SourceBand &band : setting.bands)
      for (int i = 0; i <= 4 && !problem.has_only_spectra; ++i)
        omegas.push_back(band.typical + i * (band.highest - band.typical) / 6);

    std::set<Sectors> seen;
    for (const Patch<dim> &patch : setting.mesh.patches)
      for (const auto &[place, sectors] : patch.corners)
        for (std::size_t i = 0, n = seen.insert(sectors).second ? omegas.size() : 0; i < n; ++i)
          if (corner_exponent(sectors, [&](const MaterialId id)
                              { return linear_part(*problem.materials[id])(omegas[i]); }) < least_exponent)
            return concatenate(
              setting.mesh.regions.patching.painting->nearest_body(place), ": at the wavelength ", std::setprecision(3),
              2 * dealii::numbers::PI * problem.units.speed_of_light() / omegas[i], ", the sharp corner at ",
              coordinates(setting.mesh.regions.wrap(place), patch.grid_spacing),
              " traps the light, since its metal has so little loss. The result then has no limit on "
              "finer grids. Give it a Corner radius.");
    return std::nullopt;
  }

  template std::optional<std::string> note_on_overlaps(const Scene<2> &, const Regions<2> &);
  template std::optional<std::string> note_on_overlaps(const Scene<3> &, const Regions<3> &);
  template std::optional<std::string> check_corners(const Problem<2> &, const Setting<2> &);
  template std::optional<std::string> check_corners(const Problem<3> &, const Setting<3> &);
}
