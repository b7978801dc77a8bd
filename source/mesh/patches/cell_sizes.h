#pragma once

#include "mesh/patches/drawing.h"

namespace hime::internal
{
  /// The size that the cells of a patch should have. It is small at each feature, and grows with the distance from it.
  class CellSizes
  {
  public:
    /// At a dipole, this many cells would fit between it and the nearest surface.
    static constexpr double cells_to_dipole = 8;

    /// Once the lines are split, the cells beside each are no larger than along it.
    CellSizes(const PatchPlan &plan, const Drawing &drawing, bool are_lines_split = false);

    double at(const Point<2> &point) const;

    /// The least on the line on which one coordinate has a value.
    double across(unsigned int axis, double coordinate) const;

    /// The least at any feature.
    double smallest() const;

    const double largest;

  private:
    struct Spot
    {
      Point<2> place;
      double   size;
    };

    const double      slope;
    std::vector<Spot> spots;
    BoxIndex<2>       index;
  };

  /// The parameters between 0 and 1 that cut a stretch into at least `fewest` parts, each about as long as `share`
  /// asks for at its place.
  std::vector<double> even_cuts(const std::function<double(double)> &share, int fewest);
}
