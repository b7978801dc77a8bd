#include "patch/implicit_curl.h"
#include "scheme/start/trial_step.h"
#include "scheme/start/von_neumann.h"

namespace hime::internal
{
  namespace
  {
    struct WaveOnGrid
    {
      static constexpr unsigned int n_kept = 0;

      GridLoad load;

      /// sin²(kh/2)
      double shortness;

      /// The share of Q = P/ε in what the wave operator acts on, and in what the dissipation does.
      double longitudinal, damped;

      void set_drive(TrialStep &trial) const
      {
        const Row   &row = trial.row;
        const double dt = trial.step.size, second_order = 4 * shortness * load.crossing_rate * load.crossing_rate;
        const double full_order = second_order * (trial.step.order == 2 ? 1 : 1 + shortness / 3);
        const double damping =
          dissipation_strength(trial.step, load) / dt * std::pow(shortness, trial.step.order / 2. + 1);
        std::vector<double> Q(trial.n_points), Q_t(trial.n_points);
        const auto          displacement = [&](const int i)
        { return row.E[0][i] - trial.background.field + longitudinal * Q[i]; };

        const Components W = trial.new_array();
        for (int i = 0; i < trial.n_points; ++i)
        {
          for (unsigned int m = 0; m < trial.material.n_polarizations(); ++m)
          {
            Q[i] += row.P[m][i] / trial.material.permittivity;
            Q_t[i] += (row.P[m][i] - row.P_before[m][i]) / (trial.material.permittivity * dt);
          }
          W[0][i] = -second_order * displacement(i);
        }
        trial.response->accelerate(row, W);
        const auto acceleration = [&](const int i)
        { return W[0][i] + longitudinal * (-second_order * displacement(i) - W[0][i]); };
        const Drive &drive = trial.drive;
        for (int i = 0; i < trial.n_points; ++i)
        {
          const double V   = (row.E[0][i] - row.E_before[0][i]) / dt;
          drive.F[0][i]    = -full_order * displacement(i) - damping * (V + damped * Q_t[i]);
          drive.F_tt[0][i] = -second_order * (acceleration(i) - acceleration(i ^ 1)) / 2;
          drive.F_t[0][i]  = -second_order * (V + longitudinal * Q_t[i]) + dt / 2 * drive.F_tt[0][i];
        }
      }
    };

    /// A curl that lies partly in the material and partly in a plain one. What is orthogonal to it is a wave on the
    /// surface between them.
    struct WaveInPatch
    {
      /// E in the plain material at two levels, and dt² F of the step before.
      static constexpr unsigned int n_kept = 3;

      /// The square of ck, and the share of the curl's norm that lies in the material.
      double eigenvalue, share;

      /// These are the two solves of ImplicitCurl, without its losses.
      void set_drive(TrialStep &trial) const
      {
        const double     dt2 = trial.step.size * trial.step.size, look_ahead = ImplicitCurl::gamma * dt2;
        const double     inside = std::sqrt(share), outside = std::sqrt(1 - share), push = trial.nudge(0) / dt2;
        const Components free = trial.new_array(), pushed = trial.new_array();
        std::fill_n(pushed[0], trial.n_points, push);
        trial.response->accelerate(trial.row, free);
        trial.response->accelerate(trial.row, pushed);
        const double inertia = share * (pushed[0][0] - free[0][0]) / push + 1 - share;
        const double solve   = -eigenvalue / (1 + look_ahead * inertia * eigenvalue);

        for (int i = 0; i < trial.n_points; ++i)
        {
          double      &beside = trial.kept(0, i), &beside_before = trial.kept(1, i), &F_before = trial.kept(2, i);
          const double E     = inside * (trial.row.E[0][i] - trial.background.field) + outside * beside;
          const double W     = inside * (free[0][i] - free[0][i ^ 1]) / 2;
          const double first = solve * (E + look_ahead * W), F_tt = solve * (W + inertia * first);
          const double F = first - look_ahead * F_tt, mean_F = F + dt2 / 12 * F_tt;

          trial.drive.F[0][i]    = inside * (trial.step.order == 2 ? mean_F : F);
          trial.drive.F_t[0][i]  = inside * (F - F_before / dt2 + dt2 / 2 * F_tt) / trial.step.size;
          trial.drive.F_tt[0][i] = inside * F_tt;
          beside_before          = std::exchange(beside, 2 * beside - beside_before + dt2 * outside * mean_F);
          F_before               = dt2 * F;
        }
      }
    };

    template <typename Wave>
    bool none_grows(const std::vector<Wave> &waves, const Material &material, const TimeStep &step, const double field,
                    const double population)
    {
      std::vector<Background> backgrounds = {{material.n_levels() > 0 ? field : 0, 0, 0}};
      for (unsigned int level = 0; level < material.n_levels(); ++level)
        for (const double sign : {1., -1.})
          backgrounds.push_back({0, sign * population, level});

      // Gain is growth too. A much smaller step shows how much of it is real, and a step must resolve that.
      constexpr double tolerance = 1e-3, refinement = 8, slack = 1.1, fastest_real_growth = 0.3;
      for (const Wave &wave : waves)
        for (const Background &background : backgrounds)
        {
          const auto growth = [&](const double size)
          {
            TrialStep trial(material, {size, step.order}, background, Wave::n_kept);
            wave.set_drive(trial);
            return trial.growth();
          };
          if (const double found = growth(step.size);
              found > tolerance &&
              found > tolerance + slack * std::min(refinement * growth(step.size / refinement), fastest_real_growth))
            return false;
        }
      return true;
    }
  }

  bool is_stable(const Material &material, const TimeStep &step, const GridLoad &load, const double field,
                 const double population, const bool has_charge_term)
  {
    std::vector<WaveOnGrid> waves;
    for (const double shortness : {1., 0.75, 0.5, 0.25, 0.})
    {
      waves.push_back({load, shortness, 0, has_charge_term ? 1. : 0.});
      if (has_charge_term && shortness > 0)
        waves.push_back({load, shortness, 1, 1});
    }
    return none_grows(waves, material, step, field, population);
  }

  bool is_stable_in_patch(const Material &material, const TimeStep &step, const double field, const double population)
  {
    // Real meshes mix these waves, and then they grow from a tenth below the limit of each, also where each is stable
    // again beyond that. So a longer step and some shorter ones must hold too.
    for (const double factor : {1.18, 1., 0.85, 0.7, 0.55})
    {
      // Small cells hold waves of any shortness. The step slows them all to a few steps in a period, where they can
      // meet a fast pole.
      const double             size = factor * step.size;
      std::vector<WaveInPatch> waves;
      for (const double phase_squared : {1e5, 300., 60., 15., 4.})
        for (const double share : {0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 1.})
          waves.push_back({phase_squared / (size * size), share});
      if (!none_grows(waves, material, {size, step.order}, field, population))
        return false;
    }
    return true;
  }
}
