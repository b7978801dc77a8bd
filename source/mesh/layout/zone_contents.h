#pragma once

#include "geometry/painting/forms.h"
#include "geometry/regions.h"

namespace hime::internal
{
  /// What lies in a zone in 3D, and so in which way it can be meshed.
  class ZoneContents
  {
  public:
    /// `regions` has only its strata. All arguments must outlive it.
    ZoneContents(const Regions<3> &regions, const Painting<3> &painting, const Zone<3> &zone,
                 const std::vector<Point<3>> &all_dipoles);

    /// The drum that holds it with a margin, if all of it is round about one axis.
    std::optional<Drum<3>> drum(double margin) const;

    /// For a zone that has no drum: whether it holds a body that fitted grids cannot follow. Throws if it does, and
    /// cannot be swept along x.
    bool needs_sweep() const;

    const std::vector<BoxIndex<3>::Hit> figures;

  private:
    /// There is none if two bodies differ in it.
    std::optional<Axis<3>> common_axis(const std::vector<Turning> &turnings) const;

    /// Why bodies that are each round get no drum.
    std::string why_not_turned() const;

    /// Those of all figures, where they lie. There is no list if one is not round.
    std::optional<std::vector<Turning>> find_turnings() const;

    /// Whether a face of a slab, or a conducting end, lies in the zone.
    bool has_planes() const;

    /// Whether it spans a period, or ends on a conducting side in y or z.
    bool reaches_sides() const;

    const Painting<3>    &painting;
    const Zone<3>        &zone;
    std::vector<Point<3>> dipoles;
  };
}
