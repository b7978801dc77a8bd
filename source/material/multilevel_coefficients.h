#pragma once

#include <hime/material/response.h>

#include "base/instruction_set.h"

#include <vector>

namespace hime::internal
{
  /// A pole or a transition: P'' + b1 P' + b0 P = (a0 + a N) E + a1 E'.
  struct Oscillator
  {
    double a0, a1, b0, b1;

    /// 1 / (1 + b1 dt/2), from the centred difference of P'.
    double damping;

    /// The derivative of P'' with respect to E'', from the centred difference of E'.
    double coupling;
  };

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

    /// Row by row. `a` and `beta` cover the transitions only.
    std::vector<double> a, alpha, beta;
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

  constexpr std::size_t scratch_for_each_oscillator = 25, scratch_for_each_level = 5;

  inline std::size_t scratch_size(const MultilevelCoefficients &material)
  {
    return max_simd_width *
           (scratch_for_each_oscillator * material.oscillators.size() + scratch_for_each_level * material.n_levels);
  }
}
