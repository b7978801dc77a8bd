#include "material/linear_medium.h"
#include "scheme/start/dispersion_error.h"
#include "simulation/checks/resolution.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// In radians, and so a share of the amplitude.
    constexpr double largest_phase_error = 0.01;

    /// At order 4 no wave of fewer than 2.7 cells travels at all.
    constexpr double fewest_cells = 3;

    /// A stretch of a wave's way through the scene.
    struct Leg
    {
      MaterialId material;
      double     length, spacing;
    };

    /// A wave crosses all strata, and one particle.
    struct Ways
    {
      std::vector<Leg>              strata;
      std::vector<std::vector<Leg>> particles;
    };

    template <int dim>
    double longest_side(const Box<dim> &box)
    {
      const Tensor<1, dim> sides = box.upper - box.lower;
      return *std::max_element(&sides[0], &sides[0] + dim);
    }

    template <int dim>
    Ways find_ways(const Mesh<dim> &mesh)
    {
      const Regions<dim> &regions = mesh.regions;
      const auto          add     = [&](std::vector<Leg> &legs, const unsigned int region, const double length)
      {
        // A conductor has no grid, nor has what lies beyond a mirror plane.
        if (regions.is_conductor(region) || mesh.grids_of_regions[region].empty())
          return;

        // Among slabs alone, light travels along x.
        const ComponentGrid<dim> &grid = mesh.grids[mesh.grids_of_regions[region].back()];
        const bool is_flat = !regions.has_bodies() && !regions.has_open_sides() && !regions.domain.has_bloch_vector();
        double     spacing = 0;
        for (unsigned int d = is_flat || !grid.is_cartesian ? dim - 1 : 0; d < dim; ++d)
          spacing = std::max(spacing, grid.spacing_across(d));
        legs.push_back({regions.materials[region], length, spacing});
      };

      Ways           ways;
      const Box<dim> box   = {regions.domain.lower, regions.domain.upper};
      const double   slant = regions.has_open_sides() ? longest_side(box) / (box.upper[0] - box.lower[0]) : 1;
      for (unsigned int s = 0; s < regions.strata.size(); ++s)
        add(ways.strata, s, slant * (regions.strata[s].to - regions.strata[s].from));
      for (const Particle<dim> &particle : regions.particles)
      {
        std::vector<Leg> &legs   = ways.particles.emplace_back();
        double            inside = 0;
        for (const Surface<dim> &surface : particle.surfaces)
          add(legs, surface.inside, longest_side(surface.box) - std::exchange(inside, longest_side(surface.box)));
      }

      // A patch resolves a thin layer, and the skin of a metal, by itself.
      const auto add_patched = [&](std::vector<Leg> &legs, const MaterialId material, const double length)
      {
        const double skin_depth = mesh.discretization.medium(material).normal_spacing / 2;
        if (material != perfect_conductor)
          legs.push_back({material, length, std::min({mesh.bulk_spacing, length / 5, skin_depth / 2})});
      };
      for (const Stratum &stratum : regions.covered_strata)
        add_patched(ways.strata, stratum.material, stratum.to - stratum.from);
      for (std::size_t f = 0; !mesh.patches.empty() && f < regions.patching.painting->figures.size(); ++f)
        if (const Figure<dim> &figure = regions.patching.painting->figures[f]; regions.patching.holds_body[figure.body])
        {
          const Body<dim>  &body = regions.patching.painting->scene.bodies[figure.body];
          std::vector<Leg> &legs = ways.particles.emplace_back();
          add_patched(legs, body.material, longest_side(figure.box));
          for (const Coating &coating : body.coatings)
            add_patched(legs, coating.material, 2 * coating.thickness);
        }
      return ways;
    }

    /// What the grids do to a wave of one frequency.
    struct Verdict
    {
      double omega = 0, phase_error = 0;

      /// Where most of that error arises, and the cells of a wavelength there.
      MaterialId material = 0;
      double     cells = 0, largest_part = 0;

      bool is_carried = true;
    };

    class PhaseErrors
    {
    public:
      PhaseErrors(Ways ways, const Materials &materials, const unsigned int order)
        : ways(std::move(ways))
        , materials(materials)
        , order(order)
      {
        for (const auto &material : materials)
          media.push_back(linear_part(*material));
      }

      /// With no cell wider than `largest`. The error of the time step cancels a part of that of the grid.
      Verdict at(const double omega, const double largest, const double time_step) const
      {
        const auto along = [&](const std::vector<Leg> &legs, Verdict verdict)
        {
          for (const Leg &leg : legs)
            add(leg, std::min(leg.spacing, largest), time_step, verdict);
          return verdict;
        };
        const Verdict of_strata = along(ways.strata, {omega});
        Verdict       worst     = of_strata;
        for (const std::vector<Leg> &legs : ways.particles)
          worst = worse(worst, along(legs, of_strata));
        return worst;
      }

      static Verdict worse(const Verdict &a, const Verdict &b)
      {
        return std::pair(!a.is_carried, a.phase_error) < std::pair(!b.is_carried, b.phase_error) ? b : a;
      }

    private:
      void add(const Leg &leg, const double spacing, const double time_step, Verdict &verdict) const
      {
        const std::complex<double> k =
          verdict.omega * std::sqrt(media[leg.material](verdict.omega) * materials[leg.material]->permeability);
        const double kh = std::abs(k) * spacing, decay = std::abs(k.imag()) * leg.length;
        if (!(kh > 0 && std::isfinite(kh)))
          return;

        // A wave that is absorbed or reflected feels the error only as far as it gets.
        const double courant2 = std::min(0.64, std::pow(verdict.omega * time_step / kh, 2));
        const double relative = dispersion_error(order, kh, courant2);
        const double error    = relative * std::abs(k) * leg.length / std::max(1., decay);
        const bool   is_lost  = 2 * dealii::numbers::PI / kh < fewest_cells && decay < 1;

        verdict.phase_error += error;
        if (std::pair(is_lost, error) > std::pair(!verdict.is_carried, verdict.largest_part))
          verdict = {verdict.omega, verdict.phase_error, leg.material, 2 * dealii::numbers::PI / kh, error, !is_lost};
      }

      const Ways                ways;
      const Materials           materials;
      const unsigned int        order;
      std::vector<LinearMedium> media;
    };

    double two_digits_down(const double value)
    {
      const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
      return unit * std::floor(value / unit);
    }
  }

  template <int dim>
  std::optional<std::string> check_resolution(const Problem<dim> &problem, const Setting<dim> &setting,
                                              const double time_step, const Entry &spacing)
  {
    const Mesh<dim> &mesh = setting.mesh;

    // A result depends wholly on the first kind of frequency, and in part on the second.
    std::vector<double> essential = problem.monitored_frequencies, others;

    if (!problem.needs_only_monitored_frequencies())
      for (const SourceBand &band : setting.bands)
      {
        essential.push_back(band.typical);
        others.push_back(band.highest);
      }

    const PhaseErrors errors(find_ways(mesh), problem.materials, mesh.discretization.order);
    const auto        worst_at = [&](const double largest, const double step)
    {
      Verdict worst;
      for (const double omega : essential)
        worst = PhaseErrors::worse(worst, errors.at(omega, largest, step));
      for (const double omega : others)
        if (const Verdict verdict = errors.at(omega, largest, step);
            worst.is_carried && verdict.phase_error > worst.phase_error)
          (worst = verdict).is_carried = true;
      return worst;
    };
    const Verdict worst = worst_at(mesh.discretization.largest_spacing(), time_step);
    if (worst.is_carried && worst.phase_error <= std::max(largest_phase_error, 3 * mesh.discretization.tolerance))
      return std::nullopt;

    double enough = mesh.discretization.largest_spacing();
    for (Verdict then = worst; !then.is_carried || then.phase_error > 0.9 * largest_phase_error;)
      then = worst_at(enough *= 0.97, 0);

    const std::string finding = concatenate(spacing.origin, ": at the wavelength ", std::setprecision(3),
                                            2 * dealii::numbers::PI * problem.units.speed_of_light() / worst.omega,
                                            ", a wave has ", std::setprecision(2), worst.cells,
                                            " cells in the material ", problem.material_names[worst.material], ", ");
    const std::string advice =
      concatenate(" A spacing of ", two_digits_down(enough * mesh.discretization.refinement), " would do.");
    if (!worst.is_carried)
    {
      const std::string message = concatenate(finding, "and the grid cannot carry it.", advice);
      AssertThrow(!setting.rules.refuses_coarse_grids(), Error(message));
      return message;
    }
    return concatenate(finding, "and across the scene its phase is off by about ", std::fixed,
                       std::setprecision(worst.phase_error < 0.1 ? 1 : 0), 100 * worst.phase_error, " % of a radian.",
                       advice);
  }

  template std::optional<std::string> check_resolution(const Problem<2> &, const Setting<2> &, double, const Entry &);
  template std::optional<std::string> check_resolution(const Problem<3> &, const Setting<3> &, double, const Entry &);
}
