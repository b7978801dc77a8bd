#include "mesh/layout/stretching.h"

namespace hime::internal
{
  namespace
  {
    /// The stencils of the domain reach this far, and take the cells there for their own.
    constexpr int even_cells = 2;

    /// The growth sets in over this many cells, divided by itself. A slow one gains only if it also sets in slowly.
    double onset(const double growth)
    {
      return std::clamp(0.032 / (growth * growth), 0.8, 2.);
    }

    /// In the last cell, the longest wave would advance by this many radians.
    constexpr double last_phase = 10;

    /// Beyond this growth, more would be reflected than the longer way absorbs.
    constexpr double largest_growth = 0.35;

    /// The absorber reflects about 2e-5 of the amplitude at a growth of 0.15, and 2e-4 at 0.2. In 3D little of that
    /// finds its way back, and between periodic sides all does. A finer grid gets a slower growth.
    template <int dim>
    double usual_growth(const Domain<dim> &domain, const double spacing)
    {
      constexpr double usual_cells = 150;
      const double     cells       = domain.lower.distance(domain.upper) / spacing;
      return (has_open_sides(domain) ? (dim == 3 ? 0.2 : 0.15) : 0.12) / std::clamp(cells / usual_cells, 1., 2.);
    }

    /// What comes back rises with about the eighth power of the growth.
    template <int dim>
    double growth_for(const Domain<dim> &domain, const double tolerance)
    {
      constexpr double usual_tolerance = 1e-4, fastest = 0.3;
      return std::min(fastest, usual_growth(domain, std::numeric_limits<double>::infinity()) *
                                 std::pow(tolerance / usual_tolerance, 1. / 8));
    }
  }

  template <int dim>
  std::array<std::array<bool, 2>, dim> stretched_sides(const Domain<dim> &domain, const std::vector<Stratum> &strata,
                                                       const Discretization &discretization)
  {
    const auto is_plain = [&](const unsigned int side)
    {
      const Discretization::Medium medium =
        discretization.medium((side == 0 ? strata.front() : strata.back()).material);
      return medium.n_polarizations + medium.n_levels == 0;
    };
    const bool is_simple = strata.size() == 1 && is_plain(0) && !discretization.has_general_wave;

    std::array<std::array<bool, 2>, dim> result = {};
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
        result[axis][side] =
          domain.boundaries[axis][side] == Boundary::open && !(has_open_sides(domain) ? is_simple : is_plain(side));
    return result;
  }

  double Stretch::cell(const int depth) const
  {
    const double way = std::max(0., depth + 0.5 - even_cells), width = onset(growth) / growth;
    return std::exp(growth * (way - std::sqrt(dealii::numbers::PI) / 2 * width * std::erf(way / width)));
  }

  template <int dim>
  Stretch choose_stretch(const Domain<dim> &domain, const std::vector<Stratum> &strata,
                         const Discretization &discretization, const double largest, const double step)
  {
    double fastest = 0;
    for (const Stratum &stratum : strata)
      if (stratum.material != perfect_conductor)
        fastest = std::max(fastest, discretization.medium(stratum.material).speed);

    // A wave that meets the absorber at an angle is longer across it.
    const double wavenumber =
      std::min(2 / domain.lower.distance(domain.upper),
               std::min(discretization.lowest_frequency, discretization.lowest_sent_frequency) / fastest / 2);
    const double logarithm = std::log(last_phase / std::clamp(wavenumber * step, 1e-7, 1.));

    if (const int cells = static_cast<int>(discretization.absorbing_cells); cells > 0)
      return {even_cells + cells, std::min(largest_growth, (logarithm + 1) / cells)};
    const double growth =
      discretization.tolerance > 0 ? growth_for(domain, discretization.tolerance) : usual_growth(domain, largest);
    return {even_cells + static_cast<int>(std::ceil((logarithm + onset(growth)) / growth)), growth};
  }

  template std::array<std::array<bool, 2>, 2> stretched_sides<2>(const Domain<2> &, const std::vector<Stratum> &,
                                                                 const Discretization &);
  template std::array<std::array<bool, 2>, 3> stretched_sides<3>(const Domain<3> &, const std::vector<Stratum> &,
                                                                 const Discretization &);
  template Stretch choose_stretch(const Domain<2> &, const std::vector<Stratum> &, const Discretization &, double,
                                  double);
  template Stretch choose_stretch(const Domain<3> &, const std::vector<Stratum> &, const Discretization &, double,
                                  double);
}
