#pragma once

#include <hime/geometry/shape.h>

#include "geometry/outline/stroke.h"

namespace hime::internal
{
  /// An outline that is known piece by piece, and may have corners.
  class Sketch : public SurfacePatch<2>
  {
  public:
    bool is_periodic(unsigned int /*direction*/) const override { return true; }

    /// Gentle lines among which lies the outline at an offset. At a corner they may reach beyond that.
    virtual std::vector<Stroke> strokes(double offset) const = 0;

    /// The least box that holds it.
    virtual Box<2> box() const = 0;
  };
}
