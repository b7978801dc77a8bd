#pragma once

#include "base/simd/simd.h"
#include "material/kernels/counts.h"
#include "material/multilevel_coefficients.h"

namespace hime::internal
{
  /// Right-hand sides can be added to the equations of P and N, to verify the scheme with manufactured solutions.
  struct NoForcing
  {
    static constexpr bool is_active = false;
  };

  /// The numbers of poles, transitions and levels of any material.
  struct AnySizes
  {
    explicit AnySizes(const MultilevelCoefficients &material)
      : poles(material.n_poles)
      , oscillators(material.oscillators.size())
      , transitions(oscillators - poles)
      , levels(material.n_levels)
      , is_start(material.step.is_start)
    {
    }

    unsigned int poles, oscillators, transitions, levels;
    bool         is_start;
  };

  /// Those of a material whose poles have a damping of their own at each point.
  struct LocalDamping : AnySizes
  {
    using AnySizes::AnySizes;

    static bool fit(const MultilevelCoefficients &material) { return material.damping_slope != 0; }
  };

  /// Those of a common kind, in any step but the first.
  template <unsigned int n_poles, unsigned int n_transitions, unsigned int n_levels>
  struct FixedSizes
  {
    explicit FixedSizes(const MultilevelCoefficients & /*material*/) {}

    static bool fit(const MultilevelCoefficients &material)
    {
      const AnySizes sizes(material);
      return sizes.poles == n_poles && sizes.transitions == n_transitions && sizes.levels == n_levels &&
             !sizes.is_start;
    }

    static constexpr Fixed<n_poles>                 poles       = {};
    static constexpr Fixed<n_poles + n_transitions> oscillators = {};
    static constexpr Fixed<n_transitions>           transitions = {};
    static constexpr Fixed<n_levels>                levels      = {};
    static constexpr bool                           is_start    = false;
  };

  /// The HIME update of a row. Each quantity is held as its jet: entry k is its k-th time derivative at the present
  /// level. A second-order step gives the first two derivatives, the equations give the higher ones, and these correct
  /// the step to fourth order. No stage needs more than a scalar linear equation.
  ///
  /// The components meet only in the populations. Each stage takes one at a time, which then fits into the registers.
  template <typename Number, int n_components, typename Forcing = NoForcing, typename Sizes = AnySizes>
  class MultilevelUpdate
  {
  public:
    MultilevelUpdate(const MultilevelCoefficients &material, double *scratch, const Row &row, Forcing forcing = {})
      : material(material)
      , row(row)
      , forcing(std::move(forcing))
      , n(material)
      , dt(material.lag)
      ,
      // At the start the earlier level holds the rate itself.
      now(n.is_start ? 0 : 1 / dt)
      , before(n.is_start ? 1 : -now)
      , P(make_list<std::array<Wave, n_components>>(n.oscillators, scratch))
      , transitions(make_list<Transition>(n.transitions, scratch))
      , N(make_list<Number>(n.levels, scratch))
    {
    }

    void accelerate(const Components F)
    {
      for (i = 0; i < row.n_points; i += width<Number>)
      {
        read_populations();
        repeat(components,
               [&](const unsigned int c)
               {
                 predict(c, read(F, c));
                 write(F, c, E[c].jet[2]);
               });
      }
    }

    template <int order>
    void advance(const Drive drive)
    {
      ahead                  = drive.ahead;
      const bool moves_atoms = n.levels > 0 && !n.is_start;
      for (i = 0; i < row.n_points; i += width<Number>)
      {
        predict_all<order>(drive);
        repeat(components,
               [&](const unsigned int c)
               {
                 if constexpr (order == 4)
                   correct(c, drive);

                 write_level(row.E, row.E_before, c, next_level<order>(E[c]));
                 repeat(n.oscillators, [&](const unsigned int m)
                        { write_level(row.P, row.P_before, m * n_components + c, next_level<order>(P[m][c])); });

                 if (order == 4 && moves_atoms)
                 {
                   remove_errors(E[c]);
                   repeat(n.transitions, [&](const unsigned int m) { remove_errors(P[n.poles + m][c]); });
                   add_powers<4>(c);
                 }
               });

        if (moves_atoms)
          advance_populations<order>();
      }
    }

    void differentiate(const Drive drive, const Components E_tt, const Components E_tttt)
    {
      for (i = 0; i < row.n_points; i += width<Number>)
      {
        predict_all<4>(drive);
        repeat(components,
               [&](const unsigned int c)
               {
                 correct(c, drive);
                 remove_errors(E[c]);
                 write(E_tt, c, E[c].jet[2]);
                 write(E_tttt, c, E[c].jet[4]);
               });
      }
    }

  private:
    /// One component of E or of a polarization.
    struct Wave
    {
      std::array<Number, 5> jet;

      /// Its backward difference; and for P, the part of its second difference that does not depend on E's.
      Number slope, push;
    };

    /// The jets of a N, and of E · P'.
    struct Transition
    {
      std::array<Number, 3> gain;
      std::array<Number, 4> power;
    };

    static constexpr bool has_local_damping = std::is_same_v<Sizes, LocalDamping>;

    static constexpr Fixed<n_components>                  components = {};
    static constexpr std::array<std::array<double, 4>, 4> binomial   = {{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};

    Number read(const Components &array, const unsigned int c) const { return load<Number>(array[c] + i); }
    void   write(const Components &array, const unsigned int c, const Number &value) const
    {

      store_at(array[c] + i, value, row.n_points - i);
    }

    Number fetch(const Components &field, const unsigned int c) const
    {
      fetch_ahead(field[c] + i);
      return read(field, c);
    }

    void write_level(const Components &present, const Components &next, const unsigned int c, const Number &value) const
    {
      fetch_ahead(present[c] + i, ahead);
      fetch_ahead(next[c] + i, ahead);
      write(next, c, value);
    }

    /// The coefficients at the points at hand.
    decltype(auto) oscillator(const unsigned int m) const
    {
      if constexpr (has_local_damping)
      {
        const Oscillator &o = material.oscillators[m];
        const Number b1 = m < n.poles ? o.b1 * (1. + material.damping_slope * fetch(row.auxiliary, 0)) : Number(o.b1);
        const Number damping = 1. / (1. + dt / 2 * b1);
        return OscillatorOf<Number>{o.a0, o.a1, o.b0, b1, damping, o.a1 * dt / 2 * damping};
      }
      else
        return material.oscillators[m];
    }

    auto inertia() const
    {
      if constexpr (has_local_damping)
      {
        Number coupling = 0.;
        repeat(n.poles, [&](const unsigned int m) { coupling += oscillator(m).coupling; });
        return 1. / (1. + material.inverse_permittivity * coupling);
      }
      else
        return material.inertia;
    }

    void read_populations()
    {
      if constexpr (Forcing::is_active)
        forcing.move_to(row, i);
      repeat(n.levels, [&](const unsigned int l) { N[l] = fetch(row.N, l); });
      find_gains<0>();
    }

    /// The second-order scheme, and at order 4 the derivatives of the gains that follow from it.
    template <int order>
    void predict_all(const Drive &drive)
    {
      read_populations();
      repeat(components,
             [&](const unsigned int c)
             {
               predict(c, read(drive.F, c));
               add_powers<2>(c);
             });
      if constexpr (order == 4)
      {
        find_gains<1>();
        find_gains<2>();
      }
    }

    void predict(const unsigned int c, const Number &F)
    {
      E[c].jet[0] = fetch(row.E, c);
      E[c].slope  = now * E[c].jet[0] + before * fetch(row.E_before, c);
      repeat(n.oscillators,
             [&](const unsigned int m)
             {
               const auto &o = oscillator(m);
               Wave       &p = P[m][c];
               p.jet[0]      = fetch(row.P, m * n_components + c);
               p.slope       = now * p.jet[0] + before * fetch(row.P_before, m * n_components + c);
               p.push        = o.damping * (force<0>(m, c, E[c].slope) - o.b1 * p.slope - o.b0 * p.jet[0]);
             });
      solve(c, F);
    }

    /// Finds the centred differences of E and P from E_tt + P_tt / ε = F.
    void solve(const unsigned int c, Number F)
    {
      repeat(n.oscillators, [&](const unsigned int m) { F -= material.inverse_permittivity * P[m][c].push; });
      E[c].jet[2] = n.poles > 0 ? inertia() * F : F;
      E[c].jet[1] = E[c].slope + dt / 2 * E[c].jet[2];

      repeat(n.oscillators,
             [&](const unsigned int m)
             {
               Wave &p  = P[m][c];
               p.jet[2] = m < n.poles ? p.push + oscillator(m).coupling * E[c].jet[2] : p.push;
               p.jet[1] = p.slope + dt / 2 * p.jet[2];
             });
    }

    /// Finds the centred differences again, from equations that allow for their leading errors.
    void correct(const unsigned int c, const Drive &drive)
    {
      differentiate_oscillators<1>(c, read(drive.F_t, c));
      differentiate_oscillators<2>(c, read(drive.F_tt, c));
      repeat(n.oscillators,
             [&](const unsigned int m)
             {
               const auto  &o        = oscillator(m);
               Wave        &p        = P[m][c];
               const Number friction = m < n.poles ? o.b1 * p.jet[3] - o.a1 * E[c].jet[3] : o.b1 * p.jet[3];
               p.push += o.damping * (second_error * p.jet[4] + first_error * friction);
             });
      solve(c, read(drive.F, c) + second_error * read(drive.F_tt, c));
    }

    /// From centred differences to derivatives.
    void remove_errors(Wave &wave) const
    {
      wave.jet[1] -= first_error * wave.jet[3];
      wave.jet[2] -= second_error * wave.jet[4];
    }

    /// From the centred second difference, or at the start from the Taylor series, backwards.
    template <int order>
    Number next_level(const Wave &wave) const
    {
      if (!n.is_start)
        return wave.jet[0] + dt * (wave.slope + dt * wave.jet[2]);
      Number sum = wave.jet[order];
      for (int k = order; k > 0; --k)
        sum = wave.jet[k - 1] - material.step.size / k * sum;
      return sum;
    }

    /// The k-th derivative of a0 E + a1 E', given that of E'; or of (a N) E.
    template <int k>
    Number force(const unsigned int m, const unsigned int c, const Number &E_rate) const
    {
      Number sum;
      if (const auto &o = oscillator(m); m < n.poles)
        sum = o.a0 * E[c].jet[k] + o.a1 * E_rate;
      else
      {
        const auto &gain = transitions[m - n.poles].gain;
        sum              = gain[0] * E[c].jet[k];
        repeat(Fixed<k>(),
               [&](const unsigned int j) { sum += binomial[k][j + 1] * gain[j + 1] * E[c].jet[k - 1 - j]; });
      }
      if constexpr (Forcing::is_active)
        sum += forcing.on_polarization(m, c, k);
      return sum;
    }

    /// Derivative k + 2 of P and E, from the k-th derivative of their equations.
    template <int k>
    void differentiate_oscillators(const unsigned int c, Number F_derivative)
    {
      repeat(n.oscillators,
             [&](const unsigned int m)
             {
               const auto &o   = oscillator(m);
               auto       &jet = P[m][c].jet;
               jet[k + 2]      = force<k>(m, c, E[c].jet[k + 1]) - o.b1 * jet[k + 1] - o.b0 * jet[k];
               F_derivative -= material.inverse_permittivity * jet[k + 2];
             });
      E[c].jet[k + 2] = F_derivative;
    }

    /// Adds a component's share to the first derivatives of each E · P'. Component 0 starts the sums.
    template <unsigned int n_derivatives>
    void add_powers(const unsigned int c)
    {
      repeat(n.transitions,
             [&](const unsigned int m)
             {
               repeat(Fixed<n_derivatives>(),
                      [&](const unsigned int k)
                      {
                        Number &sum = transitions[m].power[k];
                        if (c == 0)
                          sum = 0.;
                        repeat(Fixed<n_derivatives>(),
                               [&](const unsigned int j)
                               {
                                 if (j <= k)
                                   sum += binomial[k][j] * E[c].jet[j] * P[n.poles + m][c].jet[k + 1 - j];
                               });
                      });
             });
    }

    template <int k>
    void find_gains()
    {
      repeat(n.transitions,
             [&](const unsigned int m)
             {
               Number sum = times_populations(material.gain_from_N[k], m);
               repeat(Fixed<k>(),
                      [&](const unsigned int j) { add_times_powers(sum, material.gain_from_power[k - 1 - j], m, j); });
               if constexpr (Forcing::is_active)
                 repeat(n.levels, [&](const unsigned int l)
                        { sum += material.gain_from_N[0][m * n.levels + l] * forcing.population(l, k); });
               transitions[m].gain[k] = sum;
             });
    }

    /// By the Taylor series of N' = alpha N + beta (E · P').
    template <int order>
    void advance_populations()
    {
      repeat(n.levels,
             [&](const unsigned int l)
             {
               Number change = times_populations(material.change_from_N, l);
               repeat(Fixed<order>(),
                      [&](const unsigned int j) { add_times_powers(change, material.change_from_power[j], l, j); });
               if constexpr (Forcing::is_active)
               {
                 double weight = 1;
                 for (int k = 1; k <= order; ++k)
                 {
                   weight *= dt / k;
                   change += weight * forcing.population(l, k);
                 }
               }
               fetch_ahead(row.N[l] + i, ahead);
               write(row.N, l, N[l] + change);
             });
    }

    /// A row of a matrix times N, and times derivative j of the powers.
    Number times_populations(const std::vector<double> &matrix, const unsigned int line) const
    {
      Number sum = 0.;
      repeat(n.levels, [&](const unsigned int l) { sum += matrix[line * n.levels + l] * N[l]; });
      return sum;
    }

    void add_times_powers(Number &sum, const std::vector<double> &matrix, const unsigned int line,
                          const unsigned int j) const
    {
      repeat(n.transitions,
             [&](const unsigned int m) { sum += matrix[line * n.transitions + m] * transitions[m].power[j]; });
    }

    const MultilevelCoefficients &material;
    const Row                     row;
    Forcing                       forcing;
    const Sizes                   n;

    /// The weights of a backward difference, and the leading errors of centred ones.
    const double dt, now, before, first_error = dt * dt / 6, second_error = dt * dt / 12;

    /// The first of the points at hand, and how far on those lie that are needed soon.
    int            i     = 0;
    std::ptrdiff_t ahead = 0;

    std::array<Wave, n_components>                                     E;
    List<std::array<Wave, n_components>, decltype(Sizes::oscillators)> P;
    List<Transition, decltype(Sizes::transitions)>                     transitions;
    List<Number, decltype(Sizes::levels)>                              N;

    static_assert(n_components * sizeof(Wave) + sizeof(Transition) <= scratch_for_each_oscillator * sizeof(Number));
  };
}
