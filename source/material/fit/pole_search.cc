#include "material/fit/pole_search.h"

namespace hime::internal
{
  namespace
  {
    /// A higher or a stronger pole would shorten the time step, and refine the grids along surfaces.
    constexpr double highest_pole = 3, strength_price = 1e-4;

    /// An error of a tenth in the loss, and one of a twentieth of a radian in the phase, weigh about as much as the
    /// usual tolerance of n + ik. No table has digits for a weight beyond the last.
    constexpr double weight_of_loss = 0.04, weight_of_phase = 0.05, largest_weight = 10;

    double sine_squared(const double angle)
    {
      return std::pow(std::sin(angle), 2);
    }

    /// What a0 and a1 add to ε.
    std::array<std::complex<double>, 2> terms_of(const Pole &pole, const double omega)
    {
      const std::complex<double> conjugate(pole.b0 - omega * omega, omega * pole.b1),
        inverse = conjugate / std::norm(conjugate);
      return {{inverse, {omega * inverse.imag(), -omega * inverse.real()}}};
    }

    /// Frequencies at which gain could hide: over all scales, in and next to the range, and around each pole.
    std::vector<double> watched_frequencies(const std::vector<Pole> &poles, const double lowest, const int density)
    {
      std::vector<double> omegas = {1e-7 * lowest, 1e5};
      for (int i = 0; i <= 8 * density; ++i)
        for (const auto &[from, to] : {std::pair(lowest / 100, 30.), {0.6 * lowest, 1.3}})
          omegas.push_back(from * std::pow(to / from, i / (8. * density)));
      for (const Pole &pole : poles)
        for (int i = -density; i <= density; ++i)
          if (const double omega = std::sqrt(pole.b0) + pole.b1 / 2 * std::tan(1.3 * i / density); omega > 0)
            omegas.push_back(omega);
      return omegas;
    }
  }

  PoleSearch::PoleSearch(const FitTarget &target, const PoleKind kind)
    : target(target)
    , kind(kind)
    , lowest(target.range[0] / target.range[1])
  {
    for (const auto &[wavelength, weight] : target.weighted_wavelengths())
    {
      // To first order, the relative error of n + ik is that of ε times this factor.
      const std::complex<double> measured = target.data.index(wavelength),
                                 index    = {measured.real(),
                                          kind == PoleKind::lossless ? 0 : std::max(0., measured.imag())};
      const std::complex<double> factor   = weight / (2. * index * index);
      const double               of_phase =
        std::clamp(weight_of_phase * index.real() * target.optical_depth(wavelength), 1., largest_weight);
      samples.push_back({wavelength, target.range[0] / wavelength, index * index, of_phase * factor, factor,
                         weight * weight_of_loss / target.scale_of_loss(wavelength)});
    }
  }

  Pole PoleSearch::pole_at(const double frequency_angle, const double damping_angle) const
  {
    // The sign of the second angle puts a pole without damping above the range or below it.
    if (kind == PoleKind::lossless)
    {
      const double share = sine_squared(frequency_angle);
      const double frequency =
        damping_angle > 0 ? 1.05 + (highest_pole - 1.05) * share : lowest * (0.95 - 0.85 * share);
      return {0, 0, frequency * frequency, 0};
    }

    // Nearly free charges are free ones. A pole with less damping would ring long after the light has gone.
    constexpr double most      = 3;
    const double     frequency = highest_pole * sine_squared(frequency_angle), least = 1e-4 + 0.01 * frequency;
    return {0, 0, frequency < 1e-3 ? 0 : frequency * frequency,
            least * std::pow(most / least, sine_squared(damping_angle))};
  }

  std::vector<LowerBound> PoleSearch::bounds(const std::vector<Pole>        &poles,
                                             const std::map<double, double> &guards) const
  {
    std::vector<LowerBound> all;
    const auto              add = [&](const double least) -> Column              &{
      return all.emplace_back(LowerBound{Column(1 + 2 * poles.size()), least}).row;
    };
    add(1)[0] = 1;

    // The imaginary part of a pole is ω (a0 b1 - a1 b0 + a1 ω²) over a square.
    for (std::size_t m = 0; m < poles.size() && kind != PoleKind::sum_passive; ++m)
    {
      Column &row       = add(0);
      row[1 + 2 * m]    = 1;
      row[2 + 2 * m]    = kind == PoleKind::lossless ? 0 : -poles[m].b0 / poles[m].b1;
      add(0)[2 + 2 * m] = 1;
    }
    if (kind != PoleKind::sum_passive || poles.empty())
      return all;

    const auto guard = [&](const double omega, const double least)
    {
      Column &row = add(least);
      for (std::size_t m = 0; m < poles.size(); ++m)
      {
        const auto [of_a0, of_a1] = terms_of(poles[m], omega);
        row[1 + 2 * m]            = of_a0.imag();
        row[2 + 2 * m]            = of_a1.imag();
      }
    };
    for (const double omega : watched_frequencies(poles, lowest, 4))
      guard(omega, 0);
    for (const auto &[omega, least] : guards)
      guard(omega, least);
    return all;
  }

  LinearMedium PoleSearch::best_medium(const Angles &angles, double *const residuals,
                                       const std::map<double, double> &guards) const
  {
    LinearMedium medium;
    for (std::size_t i = 0; i < angles.size(); i += 2)
      medium.poles.push_back(pole_at(angles[i], angles[i + 1]));

    std::vector<Column> columns(1 + angles.size(), Column(n_residuals(angles)));
    Column              wanted(n_residuals(angles));
    double              size = 0;
    for (std::size_t s = 0; s < samples.size(); ++s)
    {
      const Sample &sample = samples[s];
      const auto    put    = [&](Column &column, const std::complex<double> value)
      {
        column[3 * s]     = sample.along.real() * value.real() - sample.along.imag() * value.imag();
        column[3 * s + 1] = sample.across.real() * value.imag() + sample.across.imag() * value.real();
        column[3 * s + 2] = sample.of_loss * value.imag();
      };
      put(wanted, sample.permittivity);
      put(columns[0], 1);
      for (std::size_t m = 0; m < medium.poles.size(); ++m)
      {
        const auto [of_a0, of_a1] = terms_of(medium.poles[m], sample.omega);
        put(columns[1 + 2 * m], of_a0);
        put(columns[2 + 2 * m], kind == PoleKind::lossless ? 0 : of_a1);
      }
      size += std::norm(sample.across);
    }
    for (std::size_t i = 0; i < angles.size(); ++i)
      columns[1 + i][3 * samples.size() + i] =
        (kind == PoleKind::lossless ? 0.01 : 1) * strength_price * std::sqrt(size);

    const Column x = bounded_least_squares(columns, wanted, bounds(medium.poles, guards));
    for (std::size_t row = 0; row < wanted.size(); ++row)
      residuals[row] = -wanted[row];
    for (std::size_t i = 0; i < x.size(); ++i)
      for (std::size_t row = 0; row < wanted.size(); ++row)
        residuals[row] += x[i] * columns[i][row];

    medium.permittivity = std::max(1., x[0]);
    for (std::size_t m = 0; m < medium.poles.size(); ++m)
    {
      Pole &pole = medium.poles[m];
      pole.a0    = x[1 + 2 * m];
      pole.a1    = kind == PoleKind::lossless ? 0 : x[2 + 2 * m];

      // Round-off must not leave a pole just beyond its bounds.
      if (kind != PoleKind::sum_passive)
      {
        pole.a1 = std::max(0., pole.a1);
        pole.a0 = std::max(pole.a0, pole.a1 > 0 ? (1 + 1e-14) * pole.a1 * pole.b0 / pole.b1 : 0);
      }
    }
    return medium;
  }

  void PoleSearch::add_pole()
  {
    std::vector<std::array<double, 2>> starts = {{{0.3, 1}}, {{1.2, 1}}, {{0.3, -1}}, {{1.2, -1}}};
    if (kind != PoleKind::lossless)
    {
      std::vector<double> frequencies = {lowest / 20, lowest / 2, 1.15, 1.5, 2.3};
      for (int i = 0; i < 7; ++i)
        frequencies.push_back(std::pow(lowest, (i + 0.3) / 6.6));
      starts.clear();
      for (const double frequency : frequencies)
        for (const double damping_angle : {0.4, 0.9})
          starts.push_back({{std::asin(std::sqrt(frequency / highest_pole)), damping_angle}});
    }

    // A short descent from many places for the new pole, and a long one from the best.
    const auto   residuals = [this](const Angles &angles, double *const values) { best_medium(angles, values); };
    const Angles old       = best;
    double       least     = std::numeric_limits<double>::infinity();
    for (const std::array<double, 2> &start : starts)
    {
      Angles angles = old;
      angles.insert(angles.end(), start.begin(), start.end());
      if (const double found = descend(residuals, n_residuals(angles), old.size() < 6 ? 12 : 5, angles);
          found < least || best.size() == old.size())
        std::tie(least, best) = std::pair(found, angles);
    }
    descend(residuals, n_residuals(best), 100, best);
  }

  void PoleSearch::stress(const double loss, const double phase)
  {
    const LinearMedium medium = target.unscaled(best_medium(best, Column(n_residuals(best)).data()));
    const auto         factor = [](const double share) { return std::clamp(share / 0.8, 1., 1.5); };
    for (Sample &sample : samples)
    {
      sample.of_loss *= factor(target.loss_error(medium, sample.wavelength) / loss);
      sample.along *= factor(target.phase_error(medium, sample.wavelength) / phase);
    }
    if (!best.empty())
      descend([this](const Angles &angles, double *const values) { best_medium(angles, values); }, n_residuals(best),
              20, best);
  }

  std::optional<LinearMedium> PoleSearch::medium() const
  {
    // Between the frequencies that the search watches, a trace of gain may be left. Each dip gets a guard of its own.
    Column                   residuals(n_residuals(best));
    std::map<double, double> guards;
    for (int round = 0; round < 60; ++round)
    {
      LinearMedium medium = best_medium(best, residuals.data(), guards);
      if (!std::isfinite(dot(residuals, residuals)))
        break;

      std::pair<double, double> dip = {0, 0};
      if (kind == PoleKind::sum_passive)
        for (const double omega : watched_frequencies(medium.poles, lowest, 500))
          dip = std::min(dip, {medium(omega).imag(), omega});
      if (dip.first < 0)
      {
        guards[dip.second] = 2 * guards[dip.second] - dip.first / 2;
        continue;
      }

      const auto is_idle = [&](const Pole &pole)
      { return std::abs(pole.a0) + std::abs(pole.a1) < (kind == PoleKind::sum_passive ? 1e-300 : 1e-12); };
      medium.poles.erase(std::remove_if(medium.poles.begin(), medium.poles.end(), is_idle), medium.poles.end());
      return medium;
    }
    return std::nullopt;
  }
}
