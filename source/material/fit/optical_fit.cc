#include "input/parameters/parameter_file.h"
#include "material/fit/first_edition.h"
#include "material/fit/optical_fit.h"
#include "material/fit/pole_search.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t most_poles = 8;

    /// Tables of metals scatter by about a percent, which more than three poles would only follow.
    constexpr double usual_tolerance = 2.5e-3, tolerance_of_many_poles = 1.4e-2;

    /// A transparent material must match n this closely everywhere.
    constexpr double tolerance_of_n = 5e-4;

    /// A fit that is off by more than this is of no use.
    constexpr double far_off = 0.25;

    /// A fit and how it compares with what is asked: it is good enough if `shortfall` is at most 1.
    struct Candidate
    {
      LinearMedium medium    = {};
      double       shortfall = std::numeric_limits<double>::infinity();
    };

    /// A `tolerance` of 0 stands for the usual one.
    double shortfall(const FitErrors &errors, const std::size_t n_poles, const PoleKind kind, const double tolerance)
    {
      if (tolerance > 0)
        return std::max(errors.rms / tolerance, errors.loss / std::max(0.9 * OpticalFit::wrong_loss, 10 * tolerance));
      const bool is_few = n_poles < 3;
      return std::max({kind == PoleKind::lossless ? errors.n / tolerance_of_n
                                                  : errors.rms / (is_few ? usual_tolerance : tolerance_of_many_poles),
                       errors.loss / ((is_few ? 0.5 : 0.9) * OpticalFit::wrong_loss),
                       errors.phase / (0.9 * OpticalFit::wrong_phase)});
    }

    /// The best of a few fits with the present number of poles, each of which stresses the faults of the one before.
    Candidate refined(const FitTarget &target, PoleSearch search, const PoleKind kind, const double tolerance)
    {
      constexpr int    most_rounds = 6;
      constexpr double hopeless    = 4;

      Candidate best;
      for (int round = 0; round < most_rounds && best.shortfall > 1; ++round)
      {
        if (round > 0)
          search.stress(0.9 * OpticalFit::wrong_loss, 0.9 * OpticalFit::wrong_phase);
        const std::optional<LinearMedium> found = search.medium();
        if (!found)
          continue;
        const LinearMedium medium = target.unscaled(*found);
        const double       value  = shortfall(target.errors_of(medium), medium.poles.size(), kind, tolerance);
        if (value < best.shortfall)
          best = {medium, value};
        if (value > hopeless)
          break;
      }
      return best;
    }

    /// Adds poles to a fit of each kind in turn, until one is good enough.
    Candidate search(const FitTarget &target, const std::vector<PoleKind> &kinds, const double tolerance)
    {
      std::vector<PoleSearch> searches;
      searches.reserve(kinds.size());
      for (const PoleKind kind : kinds)
        searches.emplace_back(target, kind);

      Candidate best;
      for (std::size_t count = 0; count <= most_poles; ++count)
        for (std::size_t k = 0; k < kinds.size(); ++k)
        {
          if (count > 0)
            searches[k].add_pole();
          Candidate candidate = refined(target, searches[k], kinds[k], tolerance);
          if (candidate.shortfall <= 1)
            return candidate;

          // A pole must earn its cost.
          if (candidate.shortfall < 0.9 * best.shortfall)
            best = candidate;
        }
      return best;
    }

    /// One pole gives any passive n + ik at one frequency. It is a broad one, so that little changes near that.
    LinearMedium through_one_point(const std::complex<double> index, const double omega)
    {
      const double real = (index * index).real(), loss = std::max(0., (index * index).imag());
      if (real >= 1)
        return {real,
                loss > 0 ? std::vector<Pole>{{loss * omega * omega, 0, omega * omega, omega}} : std::vector<Pole>()};

      const double background = std::max(1., real + loss), damping = omega * loss / (background - real);
      return {background, {{(background - real) * (omega * omega + damping * damping), 0, 0, damping}}};
    }

    LinearMedium best_fit(const FitTarget &target, const double tolerance)
    {
      if (target.range[0] == target.range[1])
        return through_one_point(target.data.index(target.range[0]), target.omega(target.range[0]));

      // A material is transparent if no loss at all would be as good as the measured one. But an index that rises with
      // the wavelength cannot come without loss.
      if (target.errors_of({}).loss <= 0.5 * OpticalFit::wrong_loss)
        if (Candidate lossless = search(target, {PoleKind::lossless}, tolerance);
            target.largest_k() < 1e-6 || lossless.shortfall <= 1)
          return lossless.medium;
      return search(target, {PoleKind::each_passive, PoleKind::sum_passive}, tolerance).medium;
    }
  }

  void OpticalFit::declare_parameters(Section &section)
  {
    section.declare_file("Optical constants", "A YAML file from refractiveindex.info, or a CSV file of wavelength, n "
                                              "and k, relative to the parameter file. Passive poles are fitted to it.");
    section.declare(
      "Wavelength range", "",
      "The two wavelengths between which that fit must hold. A table with a single row needs none [length].");
    section.declare("Fit tolerance", "",
                    "The relative rms error in n + ik at which the fit takes no more poles, once its loss is right "
                    "too. If left out: 0.0025, and "
                    "0.014 from three poles on; a transparent material gets n to 0.0005.");
  }

  OpticalFit::OpticalFit(const Section &section)
    : FitTarget(section, ParameterFile::context<FitContext>(section).depth)
  {
    const auto   context   = ParameterFile::context<FitContext>(section);
    const Entry &given     = section["Fit tolerance"];
    const double tolerance = given.value.empty() ? 0 : given.positive_number();
    if (context.stored)
      medium = *context.stored;
    else
      medium = context.rules.has_first_fit() ? FirstEdition::fit(*this, tolerance) : best_fit(*this, tolerance);

    errors            = errors_of(medium);
    reaches_tolerance = errors.rms <= (tolerance > 0 ? tolerance : tolerance_of_many_poles);
    AssertThrow(context.stored || context.rules.has_first_fit() || errors.rms <= std::max(far_off, tolerance),
                section["Optical constants"].error(
                  "the best passive fit is off by ", std::fixed, std::setprecision(0), 100 * errors.rms,
                  " % rms. It read ", data.reading,
                  ". If that is right, narrow the Wavelength range, or allow so much with Fit tolerance."));
  }
}
