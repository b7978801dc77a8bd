#pragma once

#include "scheme/stabilization/stabilizer.h"

namespace hime::internal
{
  /// A part of the overset discretization that has its own unknowns and its own way to advance them. It donates values
  /// to the others and receives values from them. The integrator calls these functions in their order here, for all
  /// components and on all processes, and knows nothing else of them.
  template <int dim>
  class Component
  {
  public:
    virtual ~Component() = default;

    /// Called before a step, while no message is on its way. It may throw.
    virtual void prepare(ActiveTiles active, const Demands &demands) = 0;

    /// Brings some of its unknowns to the new level. Returns this process's sum of the squares of E on them.
    virtual double update(Part part) = 0;

    /// Makes tangential E and normal D continuous on its interfaces.
    virtual void project(Part /*part*/) {}

    /// Called once its border is final, so that values can travel during the rest of the update.
    virtual void share_border() {}

    /// Completes the new level at its own unknowns. An implicit component takes its step here, from the new level of
    /// those before it.
    virtual void catch_up() = 0;

    /// Evaluates what the receivers need, and sends it.
    virtual void donate() {}

    /// Gives its receivers their values.
    virtual void receive() {}

    /// Sets the values beyond its faces, after which the level is complete. It throws what the step has held back.
    virtual void set_ghost_values() = 0;

    /// Saves or restores what it needs besides the fields.
    virtual void serialize(Archive &archive) = 0;
  };
}
