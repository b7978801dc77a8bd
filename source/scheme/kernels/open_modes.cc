// An outgoing mode of transverse wave number k obeys u_t + u_n + H = 0, where H is k² times the convolution of u with
// J1(kt)/(kt). At order 4 the second ghost line comes from the second normal derivative of that condition;
// extrapolating it would be unstable.

#include "base/simd/simd.h"
#include "scheme/boundary/open_modes.h"

namespace hime::internal
{
  namespace
  {
    template <typename Number>
    struct Mode
    {
      /// As in OpenState.
      std::array<Number, 5> u;
      std::array<Number, 3> before;

      /// The convolution's sum over the past at the level before, this one, and the next.
      std::array<Number, 3> past;
    };

    /// The residuals of the two conditions. They are linear in the mode.
    template <typename Number>
    HIME_INLINE std::array<Number, 2> residuals(const OpenModes &modes, const double kernel_at_zero,
                                                const Number &k2_low, const Number &k2, const Mode<Number> &mode)
    {
      const double dt = modes.step, inverse_h = 1 / modes.spacing, inverse_h2 = inverse_h * inverse_h;
      const auto  &u = mode.u;

      const auto u_nn      = [&](const auto &v, const int j) { return inverse_h2 * (v[j + 1] - 2. * v[j] + v[j - 1]); };
      const auto laplacian = [&](const auto &v, const int j) { return u_nn(v, j) - k2_low * v[j]; };

      // The trapezoidal rule; its leading error is a multiple of u_t.
      const Number H           = dt * k2 * (mode.past[1] + kernel_at_zero / 2 * u[2]);
      const Number rate_weight = 1. - dt * dt / 24 * k2;

      std::array<Number, 3> W, rate;
      for (int j = 0; j < 3; ++j)
      {
        W[j]    = laplacian(u, j + 1);
        rate[j] = 1 / dt * (u[j + 1] - mode.before[j]) + dt / 2 * W[j];
      }
      if (modes.order == 2)
        return {{rate_weight * rate[1] + inverse_h / 2 * (u[3] - u[1]) + H, u[4]}};

      const Number second_difference = inverse_h2 / 12 * (16. * (u[3] + u[1]) - (u[4] + u[0]) - 30. * u[2]) -
                                       k2 * u[2] + dt * dt / 12 * laplacian(W, 1);
      const Number u_t = rate[1] + dt / 2 * (second_difference - W[1]) - dt * dt / 6 * laplacian(rate, 1);
      const Number u_n = inverse_h / 12 * (8. * (u[3] - u[1]) - (u[4] - u[0]));
      const Number H_tt =
        k2 * (1 / dt * (mode.past[2] - 2. * mode.past[1] + mode.past[0]) + kernel_at_zero / 2 * dt * second_difference);
      return {{rate_weight * u_t + u_n + H, u_nn(rate, 1) + inverse_h / 2 * (u_nn(u, 3) - u_nn(u, 1)) + H_tt + k2 * H}};
    }

    /// Returns the sum over the past at the next level.
    template <typename Number>
    HIME_INLINE Number remember(const OpenModes &modes, double *const memory, const int i, const Number &u)
    {
      Number sum = 0.;
      for (int pole = 0; pole < KernelPoles::count; ++pole)
      {
        const std::ptrdiff_t re = place_of_pole(i, pole), im = re + max_simd_width;
        const Number         real = load<Number>(memory + re) + u, imaginary = load<Number>(memory + im);
        const Number         cosine = load<Number>(modes.decay + re), sine = load<Number>(modes.decay + im);
        const Number new_real = cosine * real - sine * imaginary, new_imaginary = sine * real + cosine * imaginary;
        store_at(memory + re, new_real);
        store_at(memory + im, new_imaginary);
        sum += modes.weights[pole][0] * new_real - modes.weights[pole][1] * new_imaginary;
      }
      return sum;
    }
  }

  template <InstructionSet set>
  void solve_open_modes(const OpenModes &modes, const OpenState &state)
  {
    using Number = NumberFor<set>;

    double kernel_at_zero = 0;
    for (const auto &weight : modes.weights)
      kernel_at_zero += weight[0];
    double *const now = state.totals[0], *const before = state.totals[1];

    Mode<Number> nothing;
    nothing.u.fill(0.);
    nothing.before.fill(0.);
    nothing.past.fill(0.);

    for (int i = 0; i < modes.n_modes; i += width<Number>)
    {
      Mode<Number> mode = nothing, first = nothing, second = nothing;
      first.u[3] = second.u[4] = 1.;
      for (unsigned int j = 0; j < 3; ++j)
      {
        mode.u[j]      = load<Number>(state.lines[j] + i);
        mode.before[j] = load<Number>(state.before[j] + i);
      }
      mode.past = {{load<Number>(before + i), load<Number>(now + i), remember(modes, state.memory, i, mode.u[2])}};

      const auto evaluate = [&](const Mode<Number> &given)
      {
        return residuals(modes, kernel_at_zero, load<Number>(modes.symbols[0] + i), load<Number>(modes.symbols[1] + i),
                         given);
      };
      const auto   r = evaluate(mode), a = evaluate(first), b = evaluate(second);
      const Number inverse_determinant = 1. / (a[0] * b[1] - a[1] * b[0]);
      mode.u[3]                        = (b[0] * r[1] - b[1] * r[0]) * inverse_determinant;
      mode.u[4]                        = (a[1] * r[0] - a[0] * r[1]) * inverse_determinant;

      store_at(state.lines[3] + i, mode.u[3]);
      store_at(state.lines[4] + i, mode.u[4]);
      for (unsigned int j = 0; j < 3; ++j)
        store_at(state.before[j] + i, mode.u[j + 1]);
      store_at(before + i, mode.past[1]);
      store_at(now + i, mode.past[2]);
    }
  }

  template void solve_open_modes<InstructionSet::HIME_INSTRUCTION_SET>(const OpenModes &, const OpenState &);
}
