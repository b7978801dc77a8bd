#pragma once

#include <hime/scheme/fields.h>

#include "scheme/setting.h"

namespace hime::internal
{
  /// What the stabilizers ask of the update in one step.
  struct Demands
  {
    /// It is added to D_tt at every point.
    Vector3 uniform_force;

    /// Whether the dissipation must act on all points, and not only near holes and faces.
    bool dissipates_everywhere = false;
  };

  /// What is known of a run before its grids are built.
  template <int dim>
  struct Outlook
  {
    const Regions<dim>   &regions;
    const Materials      &materials;
    const Discretization &discretization;
    double                end_time;
  };

  /// A small correction that keeps the errors of the scheme from growing or from adding up.
  ///
  /// A new one derives from this, and joins the list in stabilizers.cc. If it stores values at all points, it says how
  /// many in a static `values_at_each_point(const Outlook<dim> &)`. All processes make each call.
  template <int dim>
  class Stabilizer
  {
  public:
    virtual ~Stabilizer() = default;

    /// Looks at the complete fields before a step, and finds its correction.
    virtual void measure(const Fields &fields, ActiveTiles active, Demands &demands) = 0;

    /// Corrects the new level on the tiles that have just been updated. It must send no messages.
    virtual void apply(Fields & /*fields*/, Part /*part*/) const {}

    /// If this is true, all tiles are always at work, and apply_to_all() is called once they are at the new level.
    /// No value travels during the update then.
    virtual bool needs_all_tiles() const { return false; }
    virtual void apply_to_all(Fields & /*fields*/) {}

    /// Saves or restores what it remembers from earlier steps.
    virtual void serialize(Archive & /*archive*/, const Fields & /*fields*/) {}
  };
}
