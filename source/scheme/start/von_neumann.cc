#include "base/array_pool.h"
#include "scheme/start/von_neumann.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace hime::internal
{
  namespace
  {
    /// What the operators see of a wave.
    struct Wave
    {
      /// sin²(kh/2)
      double shortness;

      /// The share of Q = P/ε in what the wave operator acts on, and in what the dissipation does.
      double longitudinal, damped;
    };

    /// A uniform state, on which a wave rides.
    struct Background
    {
      double       field, population;
      unsigned int level;
    };

    /// The logarithm of the largest factor by which one step multiplies a wave.
    double growth(const Material &material, const TimeStep &step, const GridLoad &load, const Wave &wave,
                  const Background &background)
    {
      const double shortness = wave.shortness;

      // The unknowns are E and the P at the present level, the same at the level before, and N. Points 2j and 2j + 1
      // of a row hold the background with unknown j raised and lowered.
      const unsigned int n_waves = 1 + material.n_polarizations(), size = 2 * n_waves + material.n_levels();
      const int          n_points = 2 * static_cast<int>(size);
      const auto         nudge    = [&](const unsigned int unknown)
      {
        const double scale = unknown < 2 * n_waves ? background.field : std::abs(background.population);
        return 1e-4 * (scale > 0 ? scale : 1);
      };

      ArrayPool        pool;
      const Components state = pool.allocate(size, n_points), W = pool.allocate(1, n_points);
      const Drive      drive = {pool.allocate(1, n_points), pool.allocate(1, n_points), pool.allocate(1, n_points)};
      const auto       from  = [&](const unsigned int unknown) { return Components{state[unknown], state.stride}; };
      const Row        row   = {n_points,          1,
                                from(0),           from(n_waves),
                                from(1),           from(n_waves + 1),
                                from(2 * n_waves), pool.allocate(material.auxiliary_fields().size(), n_points)};

      const double        dt = step.size, second_order = 4 * shortness * load.crossing_rate * load.crossing_rate;
      const double        full_order = second_order * (step.order == 2 ? 1 : 1 + shortness / 3);
      const double        damping    = dissipation_strength(step, load) / dt * std::pow(shortness, step.order / 2. + 1);
      std::vector<double> Q(n_points), Q_t(n_points);
      const auto displacement = [&](const int i) { return row.E[0][i] - background.field + wave.longitudinal * Q[i]; };

      const auto response = material.response(step);

      for (int i = 0; i < n_points; ++i)
      {
        row.E[0][i] = row.E_before[0][i] = background.field;
        if (background.population != 0)
          row.N[background.level][i] = background.population;
        state[i / 2][i] += (i % 2 == 0 ? 1 : -1) * nudge(i / 2);
        for (unsigned int m = 0; m < material.n_polarizations(); ++m)
        {
          Q[i] += row.P[m][i] / material.permittivity;
          Q_t[i] += (row.P[m][i] - row.P_before[m][i]) / (material.permittivity * dt);
        }
        W[0][i] = -second_order * displacement(i);
      }
      response->accelerate(row, W);
      const auto acceleration = [&](const int i)
      { return W[0][i] + wave.longitudinal * (-second_order * displacement(i) - W[0][i]); };
      for (int i = 0; i < n_points; ++i)
      {
        const double V   = (row.E[0][i] - row.E_before[0][i]) / dt;
        drive.F[0][i]    = -full_order * displacement(i) - damping * (V + wave.damped * Q_t[i]);
        drive.F_tt[0][i] = -second_order * (acceleration(i) - acceleration(i ^ 1)) / 2;
        drive.F_t[0][i]  = -second_order * (V + wave.longitudinal * Q_t[i]) + dt / 2 * drive.F_tt[0][i];
      }
      response->advance(row, drive);

      dealii::LAPACKFullMatrix<double> jacobian(size);
      for (unsigned int k = 0; k < size; ++k)
      {
        const double *after = state[k < 2 * n_waves ? (k + n_waves) % (2 * n_waves) : k];
        for (std::size_t j = 0; j < size; ++j)
          if (!std::isfinite(jacobian(k, j) = (after[2 * j] - after[2 * j + 1]) / (2 * nudge(k))))
            return std::numeric_limits<double>::infinity();
      }
      jacobian.compute_eigenvalues();

      double radius = 1;
      for (unsigned int k = 0; k < size; ++k)
        radius = std::max(radius, std::abs(jacobian.eigenvalue(k)));
      return std::log(radius);
    }
  }

  bool is_stable(const Material &material, const TimeStep &step, const GridLoad &load, const double field,
                 const double population, const bool has_charge_term)
  {
    std::vector<Background> backgrounds = {{material.n_levels() > 0 ? field : 0, 0, 0}};
    for (unsigned int level = 0; level < material.n_levels(); ++level)
      for (const double sign : {1., -1.})
        backgrounds.push_back({0, sign * population, level});

    std::vector<Wave> waves;
    for (const double shortness : {1., 0.75, 0.5, 0.25, 0.})
    {
      waves.push_back({shortness, 0, has_charge_term ? 1. : 0.});
      if (has_charge_term && shortness > 0)
        waves.push_back({shortness, 1, 1});
    }

    // Gain is growth too. A much smaller step shows how much of it is real, and a step must resolve that.
    constexpr double tolerance = 1e-3, refinement = 8, slack = 1.1, fastest_real_growth = 0.3;
    for (const Wave &wave : waves)
      for (const Background &background : backgrounds)
        if (const double found = growth(material, step, load, wave, background); found > tolerance)
        {
          const double real =
            refinement * growth(material, {step.size / refinement, step.order}, load, wave, background);
          if (found > tolerance + slack * std::min(real, fastest_real_growth))
            return false;
        }
    return true;
  }
}
