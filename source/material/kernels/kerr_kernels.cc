#include "base/simd/simd_vector.h"
#include "material/multilevel_coefficients.h"

namespace hime::internal
{
  namespace
  {
    /// The update of poles and of a Kerr effect K = χ|E|²E, which follows E at once.
    ///
    /// U = E + K/ε obeys U_tt = F - Σ P_tt/ε, so it takes the step that E takes in a linear material. E then follows
    /// from U = (1 + a|E|²) E, with a = χ/ε, and so do its derivatives. Entry k of a jet is the k-th time derivative.
    template <typename Number, int n>
    class KerrUpdate
    {
    public:
      using Vector = SimdVector<Number, n>;
      using Jet    = std::array<Vector, 5>;

      /// Takes the step to second order, for the points from `i` on.
      HIME_INLINE KerrUpdate(const MultilevelCoefficients &material, const Row &row, const int i,
                             const Components &drive)
        : material(material)
        , row(row)
        , i(i)
        , dt(material.lag)
        , a(material.kerr)
        , over_epsilon(material.inverse_permittivity)
        , F(Vector::load(drive, i))
      {
        E[0]  = Vector::load(row.E, i);
        U[0]  = E[0] + over_epsilon * Vector::load(row.P, i, n * material.n_poles);
        slope = slope_of(U[0], Vector::load(row.E_before, i) +
                                 over_epsilon * Vector::load(row.P_before, i, n * material.n_poles));
        U[2]  = F;
        for (unsigned int m = 0; m < material.n_poles; ++m)
          U[2] -= over_epsilon * pole(m).jet[2];
        U[1] = slope + Number(dt / 2) * U[2];
      }

      HIME_INLINE Vector E_tt()
      {
        derive<1>();
        derive<2>();
        return E[2];
      }

      /// Corrects the centred second difference of U, and calls `use(m, jet, slope)` with that of each pole.
      template <typename Function>
      HIME_INLINE void raise_order(const Drive &drive, const Function &use)
      {
        if (material.n_poles > 0)
          E_tt();
        U[3] = Vector::load(drive.F_t, i);
        U[4] = Vector::load(drive.F_tt, i);
        U[2] = F + Number(dt * dt / 12) * U[4];
        for (unsigned int m = 0; m < material.n_poles; ++m)
        {
          const Oscillator &o = material.oscillators[m];
          auto [P, P_slope]   = pole(m);
          for (int k = 1; k <= 2; ++k)
            P[k + 2] = Number(o.a0) * E[k] - Number(o.b1) * P[k + 1] - Number(o.b0) * P[k];
          P[2] += Number(o.damping * dt * dt / 12) * (P[4] + Number(2 * o.b1) * P[3]);
          for (int k = 2; k <= 4; ++k)
            U[k] -= over_epsilon * P[k];
          use(m, P, P_slope);
        }
      }

      template <int order>
      HIME_INLINE void advance(const Drive &drive)
      {
        const int  count      = row.n_points - i;
        const auto write_pole = [&](const unsigned int m, const Jet &P, const Vector &P_slope)
        { next_level<order>(P, P_slope).store(row.P_before, i, count, n * m); };
        if constexpr (order == 4)
          raise_order(drive, write_pole);
        else
          for (unsigned int m = 0; m < material.n_poles; ++m)
            write_pole(m, pole(m).jet, pole(m).slope);

        // Newton's method for the share g of U that is E. One step is enough for a weak effect.
        const Vector next = next_level<order>(U, slope);
        const Number x    = first_lanes(a * dot(next, next), count, Number(0.));
        Number       g    = 1. / (1. + x);
        for (int step = 0; step < 100; ++step)
        {
          const Number change = (1. - g - x * g * g * g) / (1. + 3. * x * g * g);
          g += change;
          if (sum_of_lanes(change * change) < 1e-16)
            break;
        }
        (g * next).store(row.E_before, i, count);
        (x * g * g * g / over_epsilon * next).store(row.P_before, i, count, n * material.n_poles);
      }

      HIME_INLINE void differentiate(const Drive &drive, const Components &second, const Components &fourth)
      {
        raise_order(drive, [](unsigned int, const Jet &, const Vector &) {});
        U[1] = slope + Number(dt / 2) * U[2] - Number(dt * dt / 6) * U[3];
        U[2] -= Number(dt * dt / 12) * U[4];
        E_tt().store(second, i, row.n_points - i);
        derive<3>();
        derive<4>();
        E[4].store(fourth, i, row.n_points - i);
      }

    private:
      struct PoleState
      {
        Jet    jet;
        Vector slope;
      };

      /// At the start the earlier level holds the rate itself.
      HIME_INLINE Vector slope_of(const Vector &now, const Vector &before) const
      {
        return dt > 0 ? Number(1 / dt) * (now - before) : before;
      }

      /// To second order.
      HIME_INLINE PoleState pole(const unsigned int m) const
      {
        const Oscillator &o = material.oscillators[m];
        const Vector P = Vector::load(row.P, i, n * m), P_slope = slope_of(P, Vector::load(row.P_before, i, n * m));
        const Vector P_tt = Number(o.damping) * (Number(o.a0) * E[0] - Number(o.b1) * P_slope - Number(o.b0) * P);
        return {{{P, P_slope + Number(dt / 2) * P_tt, P_tt, Vector::zero(), Vector::zero()}}, P_slope};
      }

      /// Derivative k of E and of |E|², from that of U and those below.
      template <int k>
      HIME_INLINE void derive()
      {
        constexpr std::array<std::array<double, 5>, 5> choices = {
          {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}};
        if constexpr (k == 1)
          square[0] = dot(E[0], E[0]);

        square[k] = 0.;
        for (int j = 1; j < k; ++j)
          square[k] += choices[k][j] * dot(E[j], E[k - j]);
        Vector rest = U[k];
        for (int j = 1; j <= k; ++j)
          rest -= a * choices[k][j] * square[j] * E[k - j];

        // What is left is (1 + a|E|²) times that derivative, and 2a|E|² times its part along E.
        const Number along = dot(E[0], rest) / (1. + 3. * a * square[0]);
        E[k]               = 1. / (1. + a * square[0]) * (rest - 2. * a * along * E[0]);
        square[k] += 2. * along;
      }

      /// From the centred second difference, or at the start from the Taylor series, backwards.
      template <int order>
      HIME_INLINE Vector next_level(const Jet &jet, const Vector &backward) const
      {
        if (dt > 0)
          return jet[0] + Number(dt) * (backward + Number(dt) * jet[2]);
        Vector sum = jet[order];
        for (int k = order; k > 0; --k)
          sum = jet[k - 1] - Number(material.step.size / k) * sum;
        return sum;
      }

      const MultilevelCoefficients &material;
      const Row                    &row;
      const int                     i;
      const double                  dt;
      const Number                  a, over_epsilon;
      const Vector                  F;

      /// The slope is the backward difference of U.
      Jet                   E = {}, U = {};
      Vector                slope  = {};
      std::array<Number, 5> square = {};
    };

    template <typename Update, typename Function>
    __attribute__((flatten, noinline)) void run_kerr_update(const MultilevelCoefficients &material, const Row row,
                                                            const Components F, const int lanes,
                                                            const Function &function)
    {
      for (int i = 0; i < row.n_points; i += lanes)
      {
        Update update(material, row, i, F);
        function(update, i);
      }
    }

    /// Calls `function(update, first point)` along a row.
    template <typename Number, typename Function>
    void with_kerr_update(const MultilevelCoefficients &material, const Row &row, const Components &F,
                          const Function &function)
    {
      if (row.n_components == 1)
        run_kerr_update<KerrUpdate<Number, 1>>(material, row, F, width<Number>, function);
      else if (row.n_components == 2)
        run_kerr_update<KerrUpdate<Number, 2>>(material, row, F, width<Number>, function);
      else
        run_kerr_update<KerrUpdate<Number, 3>>(material, row, F, width<Number>, function);
    }
  }

  template <InstructionSet set>
  void KerrKernels<set>::accelerate(const MultilevelCoefficients &material, const Row &row, const Components &F)
  {
    with_kerr_update<NumberFor<set>>(material, row, F,
                                     [&](auto &update, const int i) { update.E_tt().store(F, i, row.n_points - i); });
  }

  template <InstructionSet set>
  void KerrKernels<set>::advance(const MultilevelCoefficients &material, const Row &row, const Drive &drive)
  {
    if (material.step.order == 2)
      with_kerr_update<NumberFor<set>>(material, row, drive.F,
                                       [&](auto &update, int /*i*/) { update.template advance<2>(drive); });
    else
      with_kerr_update<NumberFor<set>>(material, row, drive.F,
                                       [&](auto &update, int /*i*/) { update.template advance<4>(drive); });
  }

  template <InstructionSet set>
  void KerrKernels<set>::differentiate(const MultilevelCoefficients &material, const Row &row, const Drive &drive,
                                       const Components &E_tt, const Components &E_tttt)
  {
    with_kerr_update<NumberFor<set>>(material, row, drive.F,
                                     [&](auto &update, int /*i*/) { update.differentiate(drive, E_tt, E_tttt); });
  }

  template struct KerrKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
