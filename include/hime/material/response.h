#pragma once

#include <hime/base/components.h>

namespace hime
{
  struct TimeStep
  {
    double       size  = 0;
    unsigned int order = 4;

    /// This is set for the step that finds level -1 from the initial values. In it, the arrays of the earlier level
    /// hold time derivatives on entry, and the populations stay as they are.
    bool is_start = false;
  };

  /// A Row holds the state of points that lie side by side in one material.
  struct Row
  {
    int n_points = 0;

    /// E and each polarization have this many components. Those that are zero throughout a run are left out.
    unsigned int n_components = 0;

    Components E, E_before;

    /// Component `m * n_components + c` is component `c` of polarization `m`. P is the sum of them all.
    Components P, P_before;

    /// These are the populations of the levels.
    Components N;

    /// Component `i` holds the present values of the field that is at place `i` in Material::auxiliary_fields().
    Components auxiliary = {};

    Row part(const int first, const int count) const
    {
      return {count,         n_components,         E.from(first), E_before.from(first),
              P.from(first), P_before.from(first), N.from(first), auxiliary.from(first)};
    }
  };

  /// A Drive is what the wave equation contributes to E_tt = F - P_tt / ε. F is accurate to the order of the scheme.
  /// Its time derivatives are second-order accurate, and given at order 4 only.
  struct Drive
  {
    Components F, F_t, F_tt;

    /// The points this far on in the row's arrays are needed soon. A response may prefetch them while it computes.
    std::ptrdiff_t ahead = 0;
  };

  /// A Response is a material's share of a time step. All arrays may be read `max_simd_width` values beyond their end.
  class Response
  {
  public:
    virtual ~Response() = default;

    /// Replaces F by E_tt, to second order.
    virtual void accelerate(const Row &row, const Components &F) const = 0;

    /// Writes the next level of E and P over the earlier one, and advances N in place.
    virtual void advance(const Row &row, const Drive &drive) const = 0;

    /// Finds E_tt to fourth order and E_tttt to second, for the conditions on interfaces at order 4.
    virtual void differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                               const Components &E_tttt) const = 0;
  };
}
