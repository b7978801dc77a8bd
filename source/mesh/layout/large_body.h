#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"

namespace hime::internal
{
  /// A body that is so large that it keeps its fitted grids, while patches take its corners and whatever comes near
  /// it. The grids follow a stand-in whose corners are round, and end within the patches, where the two differ.
  class LargeBody
  {
  public:
    /// Whether two patches could lie apart on it.
    static bool is_long(const Figure<2> &figure, const Discretization &discretization);

    /// There is none if the body is too small, or if its surface may not leave a patch.
    static std::optional<LargeBody> of(const Painting<2> &painting, const Figure<2> &figure,
                                       const Discretization &discretization);

    /// A point of the stand-in's surface.
    struct Sample
    {
      Point<2> place;

      /// The axis along which the surface mostly runs.
      unsigned int axis;

      /// Whether the surface is that of the body there, between materials that may leave a patch.
      bool may_cross;
    };

    Figure<2>           stand_in;
    std::vector<Sample> samples;

    /// Each reaches from a corner of the body to the middle of the stand-in's arc. A patch that meets an arc takes all
    /// of it, since no part of it may cross a side.
    std::vector<Box<2>> corners;

  private:
    LargeBody(const Painting<2> &painting, const Figure<2> &figure, const Discretization &discretization,
              const std::shared_ptr<const Shape<2>> &shape, std::vector<Box<2>> corners);
  };

  /// Whether a surface of a material may cross the side of a patch. Waves grow there if a pole has little loss, and the
  /// charge of a conductor needs a closed surface.
  bool may_leave_patch(MaterialId material, const Discretization &discretization);
}
