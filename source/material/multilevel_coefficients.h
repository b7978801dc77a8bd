#pragma once

#include <hime/material/response.h>

#include "base/simd/instruction_set.h"

#include <array>
#include <vector>

namespace hime::internal
{
  /// A pole or a transition: P'' + b1 P' + b0 P = (a0 + a N) E + a1 E'.
  /// Those coefficients that follow from the damping are a `Number`, since it may differ from point to point.
  template <typename Number>
  struct OscillatorOf
  {
    double a0, a1, b0;
    Number b1;

    /// 1 / (1 + b1 dt/2), from the centred difference of P'.
    Number damping;

    /// The derivative of P'' with respect to E'', from the centred difference of E'.
    Number coupling;
  };

  using Oscillator = OscillatorOf<double>;

  /// A multilevel material, prepared for one size of step.
  struct MultilevelCoefficients
  {
    TimeStep step;

    /// The distance in time between the two levels: zero at the start, where derivatives take their place.
    double lag;

    double inverse_permittivity;

    /// 1 / (1 + Σ coupling / ε)
    double inertia;

    unsigned int n_poles, n_levels;

    /// The poles first.
    std::vector<Oscillator> oscillators;

    /// The populations enter linearly, so their derivatives need not be formed. With the powers w = E · P' of the
    /// transitions, derivative k of a N is `gain_from_N[k]` N and the sum of `gain_from_power[k - 1 - j]` w^(j) over j
    /// < k. These are a alpha^k and a alpha^k beta. All matrices are stored row by row.
    std::array<std::vector<double>, 3> gain_from_N;
    std::array<std::vector<double>, 2> gain_from_power;

    /// Their Taylor series adds `change_from_N` N and the sum of `change_from_power[j]` w^(j) to them in a step.
    std::vector<double>                change_from_N;
    std::array<std::vector<double>, 4> change_from_power;

    /// If it is not zero, b1 of each pole is multiplied by 1 + this times the first auxiliary field.
    double damping_slope = 0;

    /// The coefficient of the Kerr effect, over the permittivity.
    double kerr = 0;
  };

  /// The operations of a Response. `scratch` has `scratch_size()` values, aligned for SIMD.
  template <InstructionSet set>
  struct MultilevelKernels
  {
    static void accelerate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                           const Components &F);
    static void advance(const MultilevelCoefficients &material, double *scratch, const Row &row, const Drive &drive);
    static void differentiate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                              const Drive &drive, const Components &E_tt, const Components &E_tttt);
  };

  /// The same for poles and a Kerr effect.
  template <InstructionSet set>
  struct KerrKernels
  {
    static void accelerate(const MultilevelCoefficients &material, const Row &row, const Components &F);
    static void advance(const MultilevelCoefficients &material, const Row &row, const Drive &drive);
    static void differentiate(const MultilevelCoefficients &material, const Row &row, const Drive &drive,
                              const Components &E_tt, const Components &E_tttt);
  };

  constexpr std::size_t scratch_for_each_oscillator = 28, scratch_for_each_level = 1;

  inline std::size_t scratch_size(const MultilevelCoefficients &material)
  {
    return max_simd_width *
           (scratch_for_each_oscillator * material.oscillators.size() + scratch_for_each_level * material.n_levels);
  }
}
