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

    /// Vertices around each dipole. A mesher that only samples the size would miss the small cells there.
    std::vector<Point<2>> lone_points;

  private:
    struct Spot
    {
      Point<2> place;
      double   size;
    };

    /// Adds the corners of two squares around a dipole to those, as far as they keep within the room around it.
    void add_squares(const Point<2> &center, double size, double room);

    const double      slope;
    std::vector<Spot> spots;
    BoxIndex<2>       index;
  };

  /// The parameters between 0 and 1 that cut a stretch into at least `fewest` parts, each about as long as `share`
  /// asks for at its place.
  std::vector<double> even_cuts(const std::function<double(double)> &share, int fewest);
}
