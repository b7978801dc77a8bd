#pragma once

#include "base/simd_vector.h"
#include "material/multilevel_coefficients.h"

namespace hime::internal
{
  /// Right-hand sides can be added to the equations of P and N, to verify the scheme with manufactured solutions.
  struct NoForcing
  {
    static constexpr bool is_active = false;
  };

  /// The HIME update of a row. Each quantity is held as its jet: entry k is its k-th time derivative at the present
  /// level. A second-order step gives the first two derivatives, the equations give the higher ones, and these correct
  /// the step to fourth order. No stage needs more than a scalar linear equation.
  template <typename Number, int n_components, typename Forcing = NoForcing>
  class MultilevelUpdate
  {
  public:
    MultilevelUpdate(const MultilevelCoefficients &material, double *scratch, const Row &row, Forcing forcing = {})
      : material(material)
      , row(row)
      , forcing(std::move(forcing))
      , n_oscillators(material.oscillators.size())
      , n_poles(material.n_poles)
      , n_levels(material.n_levels)
      , dt(material.lag)
      , oscillators(reinterpret_cast<State *>(scratch))
      , N(reinterpret_cast<Jet<Number> *>(oscillators + n_oscillators))
    {
    }

    void accelerate(const Components &F)
    {
      for (int i = 0; i < row.n_points; i += width<Number>)
      {
        predict(i, Vector::load(F, i));
        E[2].store(F, i, row.n_points - i);
      }
    }

    template <int order>
    void advance(const Drive &drive)
    {
      const bool   is_start = material.step.is_start;
      const double step     = is_start ? -material.step.size : material.step.size;
      for (int i = 0; i < row.n_points; i += width<Number>)
      {
        predict(i, Vector::load(drive.F, i));
        if constexpr (order == 4)
          correct(i, drive);

        const int count = row.n_points - i;
        taylor<order>(E, step).store(row.E_before, i, count);
        for (unsigned int m = 0; m < n_oscillators; ++m)
          taylor<order>(oscillators[m].P, step).store(row.P_before, i, count, m * n_components);
        if (is_start)
          continue;

        differentiate_populations<0>();
        differentiate_populations<1>();
        if constexpr (order == 4)
        {
          differentiate_populations<2>();
          differentiate_populations<3>();
        }
        for (unsigned int l = 0; l < n_levels; ++l)
          store_at(row.N[l] + i, taylor<order>(N[l], step), count);
      }
    }

    void differentiate(const Drive &drive, const Components &E_tt, const Components &E_tttt)
    {
      for (int i = 0; i < row.n_points; i += width<Number>)
      {
        predict(i, Vector::load(drive.F, i));
        correct(i, drive);
        E[2].store(E_tt, i, row.n_points - i);
        E[4].store(E_tttt, i, row.n_points - i);
      }
    }

  private:
    using Vector = SimdVector<Number, n_components>;

    template <typename Value>
    using Jet = std::array<Value, 5>;

    struct State
    {
      Jet<Vector> P;

      /// The backward difference of P, and the part of its second difference that does not depend on E's.
      Vector slope, push;

      /// The jet of a0 + a N.
      std::array<Number, 3> gain;

      /// A derivative of E · P'.
      Number power;
    };

    static constexpr std::array<std::array<double, 4>, 4> binomial = {{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};

    template <int order, typename Value>
    static HIME_INLINE Value taylor(const Jet<Value> &jet, const double step)
    {
      Value sum = jet[order];
      for (int k = order; k > 0; --k)
        sum = jet[k - 1] + step / k * sum;
      return sum;
    }

    /// The second-order scheme.
    HIME_INLINE void predict(const int i, const Vector &F)
    {
      // At the start the earlier level holds the rate itself.
      const double now = dt > 0 ? 1 / dt : 0, before = dt > 0 ? -now : 1;

      if constexpr (Forcing::is_active)
        forcing.move_to(row, i);
      E[0]    = Vector::load(row.E, i);
      E_slope = now * E[0] + before * Vector::load(row.E_before, i);
      for (unsigned int l = 0; l < n_levels; ++l)
        N[l][0] = load<Number>(row.N[l] + i);

      for (unsigned int m = 0; m < n_oscillators; ++m)
      {
        const Oscillator &o = material.oscillators[m];
        State            &s = oscillators[m];
        s.P[0]              = Vector::load(row.P, i, m * n_components);
        s.slope             = now * s.P[0] + before * Vector::load(row.P_before, i, m * n_components);
        s.push              = o.damping * (force<0>(m, E_slope) - o.b1 * s.slope - o.b0 * s.P[0]);
      }
      solve(F);
    }

    /// Finds the centred differences of E and P from E_tt + P_tt / ε = F.
    HIME_INLINE void solve(const Vector &F)
    {
      Vector total = Vector::zero();
      for (unsigned int m = 0; m < n_oscillators; ++m)
        total += oscillators[m].push;
      E[2] = material.inertia * (F - material.inverse_permittivity * total);
      E[1] = E_slope + dt / 2 * E[2];

      for (unsigned int m = 0; m < n_oscillators; ++m)
      {
        State &s = oscillators[m];
        s.P[2]   = s.push + material.oscillators[m].coupling * E[2];
        s.P[1]   = s.slope + dt / 2 * s.P[2];
      }
    }

    /// Removes the leading errors of the centred differences.
    HIME_INLINE void correct(const int i, const Drive &drive)
    {
      const Vector F_tt = Vector::load(drive.F_tt, i);
      differentiate_populations<0>();
      differentiate_populations<1>();
      differentiate_oscillators<1>(Vector::load(drive.F_t, i));
      differentiate_oscillators<2>(F_tt);

      const double first_error = dt * dt / 6, second_error = dt * dt / 12;
      for (unsigned int m = 0; m < n_oscillators; ++m)
      {
        const Oscillator &o = material.oscillators[m];
        State            &s = oscillators[m];
        s.push += o.damping * (second_error * s.P[4] + first_error * (o.b1 * s.P[3] - o.a1 * E[3]));
      }
      solve(Vector::load(drive.F, i) + second_error * F_tt);

      const auto remove_errors = [&](Jet<Vector> &jet)
      {
        jet[1] -= first_error * jet[3];
        jet[2] -= second_error * jet[4];
      };
      remove_errors(E);
      for (unsigned int m = 0; m < n_oscillators; ++m)
        remove_errors(oscillators[m].P);
    }

    /// The k-th derivative of (a0 + a N) E + a1 E', given that of E'.
    template <int k>
    HIME_INLINE Vector force(const unsigned int m, const Vector &E_rate)
    {
      const Oscillator &o    = material.oscillators[m];
      auto             &gain = oscillators[m].gain;
      gain[k]                = k == 0 ? o.a0 : 0.;
      if (m >= n_poles)
        for (unsigned int l = 0; l < n_levels; ++l)
          gain[k] += material.a[(m - n_poles) * n_levels + l] * N[l][k];

      Vector sum = o.a1 * E_rate;
      for (int j = 0; j <= k; ++j)
        sum += binomial[k][j] * gain[j] * E[k - j];
      if constexpr (Forcing::is_active)
        sum += forcing.on_polarization(m, k);
      return sum;
    }

    /// Derivative k + 2 of P and E, from the k-th derivative of their equations.
    template <int k>
    HIME_INLINE void differentiate_oscillators(const Vector &F_derivative)
    {
      Vector total = Vector::zero();
      for (unsigned int m = 0; m < n_oscillators; ++m)
      {
        const Oscillator &o = material.oscillators[m];
        Jet<Vector>      &P = oscillators[m].P;
        P[k + 2]            = force<k>(m, E[k + 1]) - o.b1 * P[k + 1] - o.b0 * P[k];
        total += P[k + 2];
      }
      E[k + 2] = F_derivative - material.inverse_permittivity * total;
    }

    /// Derivative k + 1 of N, from the k-th derivative of N' = alpha N + beta (E · P').
    template <int k>
    HIME_INLINE void differentiate_populations()
    {
      for (unsigned int m = n_poles; m < n_oscillators; ++m)
      {
        State &s = oscillators[m];
        s.power  = dot(E[0], s.P[k + 1]);
        for (int j = 1; j <= k; ++j)
          s.power += binomial[k][j] * dot(E[j], s.P[k + 1 - j]);
      }

      const double *alpha = material.alpha.data(), *beta = material.beta.data();
      for (unsigned int l = 0; l < n_levels; ++l)
      {
        Number sum = 0.;
        for (unsigned int other = 0; other < n_levels; ++other)
          sum += *alpha++ * N[other][k];
        for (unsigned int m = n_poles; m < n_oscillators; ++m)
          sum += *beta++ * oscillators[m].power;
        if constexpr (Forcing::is_active)
          sum += forcing.on_population(l, k);
        N[l][k + 1] = sum;
      }
    }

    const MultilevelCoefficients &material;
    const Row                     row;
    Forcing                       forcing;
    const unsigned int            n_oscillators, n_poles, n_levels;
    const double                  dt;

    Jet<Vector>        E;
    Vector             E_slope;
    State *const       oscillators;
    Jet<Number> *const N;

    static_assert(sizeof(State) <= scratch_for_each_oscillator * sizeof(Number));
    static_assert(sizeof(Jet<Number>) <= scratch_for_each_level * sizeof(Number));
  };
}
