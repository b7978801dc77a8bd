// The fit of the first edition of the rules. Its checkpoints do not hold their poles, so a resumed run must find the
// very same ones again. Nothing here may change.

#include "material/fit/first_edition.h"
#include "material/fit/least_squares.h"

namespace hime::internal::FirstEdition
{
  namespace
  {
    /// A higher or a stronger pole would shorten the time step, and refine the grids along surfaces.
    constexpr double highest_frequency = 3, price_of_strength = 1e-4;

    /// With less damping, the short waves just below a resonance can grow.
    constexpr double least_relative_damping = 0.01, least_damping = 1e-4, most_damping = 3;

    Pole pole_at(const double frequency_angle, const double damping_angle)
    {
      // Nearly free charges are free ones.
      const double frequency = highest_frequency * std::pow(std::sin(frequency_angle), 2);
      const double least     = least_damping + least_relative_damping * frequency;
      return {0, 0, frequency < 1e-3 ? 0 : frequency * frequency,
              least * std::pow(most_damping / least, std::pow(std::sin(damping_angle), 2))};
    }

    /// The factors >= 0 of the columns whose sum is nearest to `target`.
    Column nonnegative_least_squares(const std::vector<Column> &columns, const Column &target)
    {
      const std::size_t   n = columns.size();
      Column              norms(n), b(n);
      std::vector<Column> G(n, Column(n));
      for (std::size_t i = 0; i < n; ++i)
      {
        norms[i] = std::sqrt(dot(columns[i], columns[i]));
        b[i]     = dot(columns[i], target) / norms[i];
        for (std::size_t j = 0; j <= i; ++j)
          G[i][j] = G[j][i] = dot(columns[i], columns[j]) / (norms[i] * norms[j]);
      }
      Column x = minimize_nonnegative([&](const std::size_t i, const std::size_t j) { return G[i][j]; },
                                      [&](const Column &y)
                                      {
                                        Column product(n);
                                        for (std::size_t i = 0; i < n; ++i)
                                          product[i] = dot(G[i], y);
                                        return product;
                                      },
                                      b);
      for (std::size_t i = 0; i < n; ++i)
        x[i] = std::max(0., x[i] / norms[i]);
      return x;
    }

    struct IndexSample
    {
      double               omega;
      std::complex<double> index;
      double               weight;

      /// A further factor on the part of the error at right angles to the index: for a transparent material, that of k.
      double weight_of_phase = 1;
    };

    /// Fits poles to n + ik by least squares, one more at a time. Each is passive by itself, and none lies far above
    /// the highest frequency of the samples, which should be about 1.
    class PassivePoles
    {
    public:
      /// It starts without poles.
      explicit PassivePoles(std::vector<IndexSample> samples);

      void add_pole();

      LinearMedium medium() const;

    private:
      /// For each pole two angles, which keep its frequency and its damping within bounds.
      using Angles = std::vector<double>;

      /// With the strengths that are best for these angles. Fills two residuals for each sample.
      LinearMedium best_medium(const Angles &angles, double *residuals) const;

      /// Moves the angles to a local minimum, and returns the squared residual there.
      double descend(Angles &angles, int most_iterations) const;

      std::size_t n_residuals(const Angles &angles) const { return 2 * samples.size() + angles.size(); }

      const std::vector<IndexSample> samples;
      Angles                         best;
    };

    PassivePoles::PassivePoles(std::vector<IndexSample> samples)
      : samples(std::move(samples))
    {
    }

    LinearMedium PassivePoles::best_medium(const Angles &angles, double *const residuals) const
    {
      // The two edges of each pole's passive cone.
      std::vector<Pole> edges;
      for (std::size_t i = 0; i < angles.size(); i += 2)
      {
        const auto [a0, a1, b0, b1] = pole_at(angles[i], angles[i + 1]);
        edges.push_back({1, 0, b0, b1});
        edges.push_back({b0 / b1, 1, b0, b1});
      }

      // To first order, the relative error of n + ik is that of ε times this factor. The permittivity is at least 1.
      std::vector<Column> columns(1 + edges.size(), Column(n_residuals(angles)));
      Column              target(n_residuals(angles));
      double              size = 0;
      for (std::size_t s = 0; s < samples.size(); ++s)
      {
        const auto &[omega, index, weight, weight_of_phase] = samples[s];
        const std::complex<double> factor = weight * std::conj(index) / (2 * std::norm(index) * std::abs(index));
        const auto                 put    = [&](Column &column, const std::complex<double> value)
        {
          column[2 * s]     = (factor * value).real();
          column[2 * s + 1] = (factor * value).imag() * samples[s].weight_of_phase;
        };
        put(target, index * index - 1.);
        put(columns[0], 1);
        for (std::size_t e = 0; e < edges.size(); ++e)
        {
          const std::complex<double> inverse(edges[e].b0 - omega * omega, omega * edges[e].b1);
          put(columns[1 + e], std::complex<double>(edges[e].a0, -omega * edges[e].a1) * inverse / std::norm(inverse));
        }
        size += std::norm(factor);
      }
      for (std::size_t e = 0; e < edges.size(); ++e)
        columns[1 + e][2 * samples.size() + e] = price_of_strength * std::sqrt(size) * (edges[e].a0 + edges[e].a1);

      const Column x = nonnegative_least_squares(columns, target);
      for (std::size_t row = 0; row < target.size(); ++row)
      {
        residuals[row] = -target[row];
        for (std::size_t i = 0; i < x.size(); ++i)
          residuals[row] += x[i] * columns[i][row];
      }

      LinearMedium medium = {1 + x[0]};
      for (std::size_t e = 0; e < edges.size(); e += 2)
        if (x[1 + e] > 0 || x[2 + e] > 0)
          medium.poles.push_back(
            {(x[1 + e] + x[2 + e] * edges[e + 1].a0) * (1 + 1e-14), x[2 + e], edges[e].b0, edges[e].b1});
      return medium;
    }

    double PassivePoles::descend(Angles &angles, const int most_iterations) const
    {
      return hime::internal::descend([&](const Angles &x, double *const residuals) { best_medium(x, residuals); },
                                     n_residuals(angles), most_iterations, angles);
    }

    void PassivePoles::add_pole()
    {
      const double lowest =
        std::min_element(samples.begin(), samples.end(), [](const auto &a, const auto &b) { return a.omega < b.omega; })
          ->omega;
      std::vector<double> frequencies = {lowest / 20, lowest / 2, 1.15, 1.5, 2.3};
      for (int i = 0; i < 7; ++i)
        frequencies.push_back(std::pow(lowest, (i + 0.3) / 6.6));

      // A short descent from many places for the new pole, and a long one from the best.
      const Angles old   = best;
      double       least = std::numeric_limits<double>::infinity();
      for (const double frequency : frequencies)
        for (const double damping_angle : {0.4, 0.9})
        {
          Angles angles = old;
          angles.insert(angles.end(), {std::asin(std::sqrt(frequency / highest_frequency)), damping_angle});
          if (const double found = descend(angles, 12); found < least)
            std::tie(least, best) = std::pair(found, angles);
        }
      descend(best, 100);
    }

    LinearMedium PassivePoles::medium() const
    {
      return best_medium(best, Column(n_residuals(best)).data());
    }

    std::vector<IndexSample> samples_of(const FitTarget &target, const bool is_transparent)
    {
      std::vector<IndexSample> samples;
      for (const auto &[wavelength, weight] : target.weighted_wavelengths())
        samples.push_back(
          {target.range[0] / wavelength, target.data.index(wavelength), weight, is_transparent ? 0.3 : 1});
      return samples;
    }
  }

  LinearMedium fit(const FitTarget &target, const double tolerance)
  {
    const bool   is_transparent = target.largest_k() < 1e-3;
    PassivePoles poles(samples_of(target, is_transparent));
    LinearMedium best;
    double       least = std::numeric_limits<double>::infinity();
    for (int count = 0; count <= 8; ++count)
    {
      if (count > 0)
        poles.add_pole();
      LinearMedium    medium = target.unscaled(poles.medium());
      const FitErrors errors = target.errors_of(medium);
      if (tolerance > 0 ? errors.rms <= tolerance
                        : (is_transparent ? errors.n <= 5e-4 : errors.rms <= (count < 3 ? 2.5e-3 : 1.4e-2)))
        return medium;
      if (const double error = is_transparent && tolerance == 0 ? errors.n : errors.rms; error < 0.9 * least)
        std::tie(least, best) = std::pair(error, medium);
    }
    return best;
  }
}
