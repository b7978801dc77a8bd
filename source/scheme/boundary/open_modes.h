#pragma once

#include <hime/base/components.h>

#include "base/simd/instruction_set.h"

#include <array>
#include <complex>

namespace hime::internal
{
  /// J1(t)/t, the kernel of the exact open condition, as the real part of a sum of weight * exp(rate * t).
  struct KernelPoles
  {
    static constexpr int count = 24;

    std::array<std::complex<double>, count> weights, rates;
  };

  /// Good to 4e-6 for all t.
  KernelPoles bessel_kernel_poles();

  /// Of the real part; the imaginary one follows `max_simd_width` later. A kernel reads all poles of a few modes.
  constexpr std::ptrdiff_t place_of_pole(const std::ptrdiff_t mode, const int pole)
  {
    return (mode / max_simd_width * KernelPoles::count + pole) * 2 * max_simd_width + mode % max_simd_width;
  }

  /// The transverse Fourier modes of an open end. Times are multiplied by c.
  struct OpenModes
  {
    int          n_modes;
    unsigned int order;
    double       spacing, step;

    /// The real and imaginary parts of the poles' weights.
    std::array<std::array<double, 2>, KernelPoles::count> weights;

    /// Minus the transverse Laplacian, to second order and to the order of the scheme.
    Components symbols;

    /// The real and imaginary parts of exp(rate * k * step) for each pole; see place_of_pole().
    double *decay;
  };

  /// One component of the outgoing field at an open end, mode by mode.
  struct OpenState
  {
    /// Five lines, from two inside the end to the second ghost line.
    Components lines;

    /// The middle three at the level before.
    Components before;

    /// The real and imaginary parts of each pole's sum over the past; see place_of_pole().
    double *memory;

    /// Their weighted total, now and before.
    Components totals;
  };

  /// Finds the two ghost lines from the three inner ones, and adds the present level to the memory.
  template <InstructionSet set>
  void solve_open_modes(const OpenModes &modes, const OpenState &state);
}
