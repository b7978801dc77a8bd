#pragma once

#include <hime/material/material.h>

#include "base/array_pool.h"

namespace hime::internal
{
  /// A uniform state, on which a wave rides.
  struct Background
  {
    double       field, population;
    unsigned int level;
  };

  /// One step of a material's own update, linearised around a background.
  ///
  /// The unknowns are E and the P at the present level, the same at the level before, N, and what the wave operator
  /// keeps, in the units of E. Points 2j and 2j + 1 of a row hold the background with unknown j raised and lowered.
  class TrialStep
  {
  public:
    TrialStep(const Material &material, const TimeStep &step, const Background &background, unsigned int n_kept);

    /// What the operator keeps at a point. The caller overwrites it with its next value.
    double &kept(const unsigned int k, const int point) const
    {
      return state[2 * n_waves + material.n_levels() + k][point];
    }

    Components new_array() { return pool.allocate(1, n_points); }

    /// The size of the changes to an unknown.
    double nudge(unsigned int unknown) const;

    /// Takes the step with the drive that the caller has set. Returns the logarithm of the largest factor by which it
    /// multiplies the wave.
    double growth();

  private:
    ArrayPool pool;

  public:
    const Material                 &material;
    const TimeStep                  step;
    const Background                background;
    const unsigned int              n_waves, n_unknowns;
    const int                       n_points;
    const Components                state;
    const Drive                     drive;
    const Row                       row;
    const std::unique_ptr<Response> response;
  };
}
