#include "scheme/stabilization/balance/small_bodies.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// Without the balance, the scattered field of a body is off by about this over (kr)², on the grids that its
    /// curvature sets.
    constexpr double usual_force = 1e-3;

    /// Beyond this error a body that is left out gets a warning.
    constexpr double harmless_error = 0.02;

    /// The geometric mean of the half sides of a box.
    template <int dim>
    double mean_radius(const Box<dim> &box)
    {
      double product = 1;
      for (unsigned int d = 0; d < dim; ++d)
        product *= (box.upper[d] - box.lower[d]) / 2;
      return std::pow(product, 1. / dim);
    }

    /// For each particle, its radius times the wavenumber around it.
    template <int dim>
    std::vector<double> electrical_sizes(const Regions<dim> &regions, const Materials &materials, const double omega)
    {
      std::vector<double> sizes;
      for (const Particle<dim> &particle : regions.particles)
      {
        const Surface<dim> &surface = particle.surfaces.back();
        sizes.push_back(regions.is_conductor(surface.outside)
                          ? std::numeric_limits<double>::infinity()
                          : mean_radius(surface.box) * omega / materials[regions.materials[surface.outside]]->speed());
      }
      return sizes;
    }

    /// The balance holds the force on a hole and its first moments, which is enough for two bodies, or for a group that
    /// is small as a whole.
    template <int dim>
    bool is_compact(const Regions<dim> &regions, const Hole<dim> &hole, const double wavenumber)
    {
      std::vector<Point<dim>> centers;
      for (const unsigned int p : hole.particles)
        centers.push_back(regions.particles[p].surfaces.back().box.center());
      for (const Mirror &mirror : hole.mirrors)
        for (std::size_t i = 0, n = centers.size(); i < n; ++i)
        {
          Point<dim> image   = centers[i];
          image[mirror.axis] = 2 * mirror.place - image[mirror.axis];
          if (shortest_way(regions.domain, centers[i], image).norm() > 1e-5 * hole.box.radius())
            centers.push_back(image);
        }

      const bool spans = std::count(hole.spans_period.begin(), hole.spans_period.end(), true) > 0;
      return (centers.size() <= 2 && !spans) ||
             std::all_of(centers.begin(), centers.end(),
                         [&](const Point<dim> &center)
                         { return wavenumber * shortest_way(regions.domain, centers[0], center).norm() < 2; });
    }
  }

  template <int dim>
  std::vector<Hole<dim>> holes_of_small_bodies(const Setting<dim> &setting, std::vector<std::string> &warnings)
  {
    const Mesh<dim>    &mesh      = setting.mesh;
    const Materials    &materials = setting.materials;
    const Regions<dim> &regions   = mesh.regions;
    if (!setting.rules.balances_small_bodies())
      return {};

    // Among atoms, the equation of the paper does not keep the balance itself.
    for (const MaterialId id : regions.materials)
      if (id != perfect_conductor && !materials[id]->is_linear() && !mesh.discretization.has_charge_term(id))
        return {};

    // What lies within a small body is balanced with it. One that meets a patch has too many cells to need that.
    const std::vector<double> sizes = electrical_sizes(regions, materials, setting.lowest_frequency);
    std::vector<bool>         wanted(sizes.size());
    for (unsigned int p = 0; p < sizes.size(); ++p)
    {
      wanted[p] = sizes[p] < 1 && regions.zone_index.meeting(regions.particles[p].surfaces.back().box).empty();
      for (auto parent = regions.particles[p].parent; parent; parent = regions.particles[parent->particle].parent)
        wanted[p] = wanted[p] && !(sizes[parent->particle] < 1);
    }

    std::vector<Hole<dim>>      holes;
    std::optional<unsigned int> worst;
    const auto is_smaller = [&](const unsigned int a, const unsigned int b) { return sizes[a] < sizes[b]; };
    for (Hole<dim> &hole : find_holes(setting.coupling, wanted))
    {
      if (hole.particles.empty())
        continue;
      const auto [smallest, largest] = std::minmax_element(hole.particles.begin(), hole.particles.end(), is_smaller);
      const double speed             = materials[regions.materials[mesh.grids[hole.grid].region]]->speed();
      const bool   is_balanced       = hole.is_enclosed && wanted[*largest];
      if (!is_balanced || hole.has_phase || !is_compact(regions, hole, setting.lowest_frequency / speed))
        worst = std::min(worst.value_or(*smallest), *smallest, is_smaller);
      if (is_balanced)
        holes.push_back(std::move(hole));
    }

    if (worst)
      if (const double error = usual_force / std::pow(mesh.discretization.refinement, mesh.discretization.order) /
                               std::pow(sizes[*worst], 2);
          error > harmless_error)
        warnings.push_back(
          concatenate(regions.particles[*worst].subject,
                      ": it is far smaller than the wavelength, and its grids join those of a large body or of a long "
                      "row of bodies. "
                      "Its own scattering and absorption may be off by ",
                      std::fixed, std::setprecision(0), std::min(100., 100 * error),
                      " % or more. A smaller Grid spacing parts the grids, and Refinement lowers the error."));
    return holes;
  }

  template std::vector<Hole<2>> holes_of_small_bodies(const Setting<2> &, std::vector<std::string> &);
  template std::vector<Hole<3>> holes_of_small_bodies(const Setting<3> &, std::vector<std::string> &);
}
