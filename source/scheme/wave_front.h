#pragma once

#include <hime/scheme/fields.h>

#include "scheme/setting.h"

namespace hime::internal
{
  /// Where the first light has come to, in a scene that a wave enters from the lower end. The tiles beyond it have
  /// nothing to do. In any other scene it lies at infinity.
  class WaveFront
  {
  public:
    /// `fields` has its level before t = 0. Values that are tiny beside `magnitude` count as zero.
    template <int dim>
    WaveFront(const Setting<dim> &setting, const Fields &fields, double magnitude);

    double position(const double time) const { return start + speed * time; }

    ActiveTiles tiles_behind(const double time) const { return ActiveTiles::up_to(position(time)); }

  private:
    double start = std::numeric_limits<double>::infinity(), speed = 0;
  };
}
