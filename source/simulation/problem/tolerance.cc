// An estimate of the error before any grid is built. It has two parts. A wave gathers an error of phase on its way
// through each material, and that sets the spacing there. The near field of a tight curve or a corner has an error that
// does not depend on the wavelength, and that sets the refinement. contrib/studies/tolerance.py checks the constants.

#include <hime/scheme/integrator.h>

#include "excitation/incident_field.h"
#include "geometry/material_depths.h"
#include "geometry/painting/painting.h"
#include "input/subjects.h"
#include "input/text.h"
#include "material/linear_medium.h"
#include "mesh/layout/zones.h"
#include "scheme/start/dispersion_error.h"
#include "simulation/problem/initial_wavenumber.h"
#include "simulation/problem/tolerance.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// The square of the Courant number in most scenes.
    constexpr double usual_courant2 = 0.2;

    template <int dim>
    class ErrorModel
    {
    public:
      explicit ErrorModel(const Problem<dim> &problem)
        : problem(problem)
        , domain(problem.scene.domain)
        , materials(problem.materials)
        , tolerance(problem.discretization.tolerance)
        , order(problem.discretization.order)
        , sides(domain.upper - domain.lower)
        , longest_side(*std::max_element(&sides[0], &sides[0] + dim))
        , strata(stratify(problem.scene, tolerance_of(domain)))
        , depths(material_depths(problem.scene, materials.size()))
        , omegas(problem.monitored_frequencies)
      {
        if (!problem.needs_only_monitored_frequencies())
          add_excited_frequencies();
        AssertThrow(!omegas.empty() || problem.discretization.spacing > 0,
                    Fault(Subjects::tolerance,
                          "no source, spectrum or initial value tells how short the waves are. Give a Grid spacing."));
        if (problem.measures_scattering && problem.excitation.has_incident_wave())
          figures = Painting<dim>(problem.scene, tolerance_of(domain)).figures;
      }

      double refinement() const
      {
        const double error_of_features = order == 4 ? 1e-3 : 1e-2;
        const auto  &bodies            = problem.scene.bodies;
        return std::all_of(bodies.begin(), bodies.end(), is_slab<dim>)
                 ? 1
                 : std::max(1., std::pow(error_of_features / tolerance, 1. / order));
      }

      /// The spacing at which the waves in a material have the tolerance for their error.
      double spacing_in(const MaterialId id) const
      {
        // A wave of fewer than seven cells is too far from the limit for which the estimate holds.
        constexpr double largest_phase_in_cell = 0.9;

        // An interface or an overlap does as much harm as a way of this many radians.
        constexpr double least_phase = 5;

        const LinearMedium medium  = linear_part(*materials[id]);
        const double       way     = way_in(id);
        double             spacing = std::numeric_limits<double>::max();
        for (const double omega : omegas)
          if (const std::complex<double> k = omega * std::sqrt(medium(omega) * materials[id]->permeability);
              way > 0 && std::isfinite(std::abs(k)) && std::abs(k) > 0)
          {
            // A wave that is absorbed or reflected feels the error only as far as it gets.
            const double phase = least_phase + std::abs(k) * way / std::max(1., std::abs(k.imag()) * way);
            const double error = (phase + (is_stratum(id) ? phase_for_scattering(omega, id) : 0)) *
                                 dispersion_error(order, 1, usual_courant2);
            spacing =
              std::min(spacing, std::min(std::pow(tolerance / error, 1. / order), largest_phase_in_cell) / std::abs(k));
          }
        return spacing;
      }

      /// Whether light only enters its skin, at all of the frequencies.
      bool is_opaque(const MaterialId id) const
      {
        const LinearMedium medium = linear_part(*materials[id]);
        return std::all_of(omegas.begin(), omegas.end(), [&](const double omega) { return medium(omega).real() < 0; });
      }

      bool is_stratum(const MaterialId id) const
      {
        return std::any_of(strata.begin(), strata.end(),
                           [&](const Stratum &stratum) { return stratum.material == id; });
      }

      /// However long the waves are.
      double largest_spacing() const { return longest_side / 10; }

    private:
      void add_excited_frequencies()
      {
        // A look that is too coarse for a wave finds a wrong one, and one that is too fine may end before a late pulse.
        const IncidentField<dim> incident(problem.excitation, domain, strata, materials, problem.provenance.rules);
        std::vector<SourceBand>  bands;
        for (const double cells : {1e3, 30., 1.})
          if (bands.size() < problem.excitation.sources.size())
            bands = incident.bands(longest_side / cells);

        // `highest` suits the mean square of the error. Its peak comes from about twice as far up the band.
        for (const SourceBand &band : bands)
          omegas.insert(omegas.end(), {band.typical, std::max(band.typical, 2 * band.highest - band.typical)});

        const double wavenumber = initial_wavenumber(problem.excitation.initial_values, domain);
        AssertThrow(
          std::isfinite(wavenumber),
          Fault(
            Subjects::tolerance,
            "no spacing resolves the initial values, which jump or have a kink. Give a Grid spacing in its place."));
        if (wavenumber > 1e-2 / longest_side)
          omegas.push_back(wavenumber * materials[domain.material == perfect_conductor ? 0 : domain.material]->speed());

        // Atoms send light of their own, unless their lines are so wide that they only follow the field.
        for (MaterialId id = 0; id < materials.size(); ++id)
          if (const MultilevelMaterial *material = depths[id] > 0 ? as_multilevel(*materials[id]) : nullptr)
            for (std::size_t m = 0; m < material->atoms.b0.size(); ++m)
              if (const double omega = std::sqrt(material->atoms.b0[m]); omega > material->atoms.b1[m])
                omegas.push_back(omega);
      }

      /// Light crosses an open scene once, and stays in a closed one for the whole run.
      double way_in(const MaterialId id) const
      {
        double crossing = 0;
        for (unsigned int axis = 0; axis < dim; ++axis)
          if (domain.boundaries[axis][0] == Boundary::open || domain.boundaries[axis][1] == Boundary::open)
            crossing = std::max(crossing, sides[axis]);
        if (crossing == 0)
          return depths[id] > 0 ? materials[id]->speed() * problem.end_time : 0;
        return id == domain.material ? crossing : depths[id];
      }

      /// The error of the incident wave counts against the scattered one, which is k³α times as strong, where α is the
      /// polarizability of the strongest body. This returns the way, in radians, that would do the same harm.
      double phase_for_scattering(const double omega, const MaterialId host) const
      {
        constexpr double phase_at_unit_strength = 140, weakest = 1e-5;

        const std::complex<double> outside  = linear_part(*materials[host])(omega);
        const double               k        = omega * std::sqrt(std::abs(outside) * materials[host]->permeability);
        double                     strength = 0;
        for (const Figure<dim> &figure : figures)
        {
          double share = dim == 2 ? dealii::numbers::PI / 4 : dealii::numbers::PI / 6;
          for (unsigned int d = 0; d < dim; ++d)
            share *= k * (figure.box.upper - figure.box.lower)[d];

          const Body<dim> &body = problem.scene.bodies[figure.body];
          strength              = std::max(strength, share * contrast(body.material, omega, outside));
          for (const Coating &coating : body.coatings)
            strength = std::max(strength, share * contrast(coating.material, omega, outside));
        }
        return strength > 0 ? phase_at_unit_strength / std::max(strength, weakest) : 0;
      }

      /// The polarizability over the volume: that of a ball, or for a metal that of a needle, since it may resonate.
      double contrast(const MaterialId id, const double omega, const std::complex<double> outside) const
      {
        if (id == perfect_conductor)
          return dim;
        const std::complex<double> ratio = linear_part(*materials[id])(omega) / outside;
        return std::abs(ratio - 1.) * (ratio.real() < 0 ? 1 : dim / std::abs(ratio + (dim - 1.)));
      }

      const Problem<dim>        &problem;
      const Domain<dim>         &domain;
      const Materials           &materials;
      const double               tolerance;
      const unsigned int         order;
      const Tensor<1, dim>       sides;
      const double               longest_side;
      const std::vector<Stratum> strata;
      const std::vector<double>  depths;

      /// The angular frequencies on which the results depend.
      std::vector<double> omegas;

      /// The bounded bodies, if their scattering is measured.
      std::vector<Figure<dim>> figures;
    };
  }

  template <int dim>
  Spacings choose_spacings(const Problem<dim> &problem)
  {
    const ErrorModel<dim> model(problem);
    Spacings              spacings = {0, {}, model.refinement()};

    // The slabs share their lines along the faces, and a metal needs fine cells only across its own.
    double of_strata = model.largest_spacing();
    if (problem.discretization.spacing > 0)
      of_strata = std::min(of_strata, spacings.refinement * problem.discretization.spacing);
    double of_all = of_strata;
    for (MaterialId id = 0; id < problem.materials.size(); ++id)
    {
      const double own = spacings.in_materials.emplace_back(spacings.refinement *
                                                            std::min(model.spacing_in(id), model.largest_spacing()));
      if (model.is_opaque(id))
        continue;
      of_all    = std::min(of_all, own);
      of_strata = model.is_stratum(id) ? std::min(of_strata, own) : of_strata;
    }

    // A body may have a finer grid than its host, but not in a patch. A far coarser host would only deepen its collar.
    Discretization trial = suited_to(problem.materials, problem.discretization);
    trial.spacing        = std::min(of_strata, 2 * of_all);
    for (const Dipole *dipole : problem.excitation.dipoles())
      trial.dipoles.push_back(dipole->position);
    spacings.largest =
      trial.spacing == of_all || divide(problem.scene, trial).patching.zones.empty() ? trial.spacing : of_all;
    return spacings;
  }

  double decay_threshold_for(const double tolerance)
  {
    return std::min(1e-3, tolerance / 10);
  }

  template <int dim>
  std::optional<std::string> check_lingering(const Problem<dim> &problem, const std::vector<double> &times)
  {
    const Discretization     &discretization = problem.discretization;
    const std::vector<double> depths         = material_depths(problem.scene, problem.materials.size());

    double error = 0, omega_of_error = 0;
    for (std::size_t f = 0; f < times.size(); ++f)
      for (MaterialId id = 0; id < problem.materials.size(); ++id)
      {
        const double omega = problem.monitored_frequencies[f];
        const double k =
          omega * std::sqrt(linear_part(*problem.materials[id])(omega) * problem.materials[id]->permeability).real();
        const double phase =
          omega * times[f] *
          dispersion_error(discretization.order, k * discretization.normal_spacing(id), usual_courant2);
        if (depths[id] > 0 && phase > error)
          std::tie(error, omega_of_error) = std::pair(phase, omega);
      }
    if (error <= 3 * discretization.tolerance)
      return std::nullopt;

    const double factor = std::pow(error / discretization.tolerance, 1. / discretization.order);
    return concatenate(
      "a sharp resonance at the wavelength ", std::setprecision(4),
      2 * dealii::numbers::PI * problem.units.speed_of_light() / omega_of_error,
      " is shifted by the grid, so the error there may reach ", std::setprecision(1), std::min(error, 1.),
      ". A Refinement of ", std::setprecision(3),
      std::ceil(10 * factor * discretization.refinement / problem.provenance.spacings.value().refinement) / 10,
      " would meet the tolerance.");
  }

  template <int dim>
  std::string describe_spacings(const Problem<dim> &problem)
  {
    const Discretization &discretization = problem.discretization;
    std::string           text = concatenate("For a tolerance of ", discretization.tolerance, ": a spacing of ",
                                             std::setprecision(3), discretization.largest_spacing());
    for (MaterialId id = 0; id < problem.materials.size(); ++id)
      if (const double own = discretization.medium(id).spacing; own < discretization.spacing)
        text +=
          concatenate(", ", std::setprecision(3), own / discretization.refinement, " in ", problem.material_names[id]);
    if (discretization.refinement > 1)
      text += concatenate(", with a refinement of ", std::setprecision(3), discretization.refinement);
    return text;
  }

  template Spacings                   choose_spacings(const Problem<2> &);
  template Spacings                   choose_spacings(const Problem<3> &);
  template std::optional<std::string> check_lingering(const Problem<2> &, const std::vector<double> &);
  template std::optional<std::string> check_lingering(const Problem<3> &, const std::vector<double> &);
  template std::string                describe_spacings(const Problem<2> &);
  template std::string                describe_spacings(const Problem<3> &);
}
