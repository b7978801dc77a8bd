// The imaginary part of a pole is ω (a0 b1 - a1 b0 + a1 ω²) over a square. So it is passive at all frequencies just if
// a1 and a0 b1 - a1 b0 are not negative. These two enter the permittivity linearly, and a search is needed only for b0
// and b1.

#include "material/fit/passive_poles.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <cminpack.h>

#include <numeric>

namespace hime::internal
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

    using Column = std::vector<double>;

    double dot(const Column &a, const Column &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }

    /// The x >= 0 that minimises x·Gx/2 - x·b, by the active sets of Lawson and Hanson. G has a unit diagonal.
    Column minimize_nonnegative(const std::vector<Column> &G, const Column &b)
    {
      Column                   x(b.size());
      std::vector<std::size_t> free;
      for (std::size_t round = 0; round < 3 * b.size(); ++round)
      {
        Column descent(b.size());
        for (std::size_t i = 0; i < b.size(); ++i)
          descent[i] = x[i] > 0 ? 0 : b[i] - dot(G[i], x);
        const auto steepest = std::max_element(descent.begin(), descent.end());
        if (!(*steepest > 1e-11 * std::sqrt(dot(b, b))))
          break;
        free.push_back(steepest - descent.begin());

        for (double step = 0; step < 1 && !free.empty();)
        {
          dealii::LAPACKFullMatrix<double> matrix(free.size());
          dealii::Vector<double>           target(free.size());
          for (std::size_t i = 0; i < free.size(); ++i)
          {
            for (std::size_t j = 0; j < free.size(); ++j)
              matrix(i, j) = G[free[i]][free[j]] + (i == j ? 1e-13 : 0);
            target[i] = b[free[i]];
          }
          matrix.compute_lu_factorization();
          matrix.solve(target);

          // As far towards the unbounded minimum as the first bound allows.
          std::size_t blocking = free.size();
          step                 = 1;
          for (std::size_t i = 0; i < free.size(); ++i)
            if (const double room = x[free[i]] / (x[free[i]] - target[i]); target[i] < 0 && room < step)
              std::tie(step, blocking) = std::pair(room, i);
          for (std::size_t i = 0; i < free.size(); ++i)
            x[free[i]] = i == blocking ? 0 : x[free[i]] + step * (target[i] - x[free[i]]);
          free.erase(std::remove_if(free.begin(), free.end(), [&](const std::size_t i) { return !(x[i] > 0); }),
                     free.end());
        }
      }
      return x;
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
      Column x = minimize_nonnegative(G, b);
      for (std::size_t i = 0; i < n; ++i)
        x[i] = std::max(0., x[i] / norms[i]);
      return x;
    }
  }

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
    struct Call
    {
      const PassivePoles *fit;
      int                 calls_left;
    };
    const auto evaluate = [](void *const data, int /*m*/, const int n, const double *x, double *residuals, int /*flag*/)
    {
      Call &call = *static_cast<Call *>(data);
      call.fit->best_medium({x, x + n}, residuals);
      return --call.calls_left < 0 ? -1 : 0;
    };

    const int        m = static_cast<int>(n_residuals(angles)), n = static_cast<int>(angles.size());
    Call             call = {this, most_iterations * (n + 1)};
    Column           residuals(m), work(m * n + 5 * n + m);
    std::vector<int> pivots(n);
    lmdif1(evaluate, &call, m, n, angles.data(), residuals.data(), 1e-5, pivots.data(), work.data(),
           static_cast<int>(work.size()));
    best_medium(angles, residuals.data());
    return dot(residuals, residuals);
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
}
