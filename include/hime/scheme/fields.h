#pragma once

#include <hime/mesh/grid_function.h>

#include <memory>

namespace hime
{
  namespace internal
  {
    class PatchIntegrals;
  }

  /// The Fields are the state of a run. Components that stay zero are not stored: in 2D, either Ex and Ey, or Ez, may
  /// be missing.
  struct Fields
  {
    /// Stored component `c` lies along axis `first_axis + c`.
    unsigned int first_axis, n_components;

    GridFunction E, E_before;

    /// Component `m * n_components + c` is component `c` of polarization `m`.
    GridFunction P, P_before;

    /// N has one component for each level.
    GridFunction N;

    double      time_step = 0;
    std::size_t n_steps   = 0;

    /// This serves hime's own modules.
    const internal::PatchIntegrals *patch_integrals = nullptr;

    /// With a Bloch vector these fields are the real part, and this is the imaginary one. Each solves Maxwell's
    /// equations by itself.
    std::unique_ptr<Fields> imaginary    = nullptr;
    bool                    is_imaginary = false;

    double time() const { return time_step * static_cast<double>(n_steps); }
  };
}
