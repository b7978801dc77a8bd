#pragma once

#include <hime/geometry/shape.h>

#include "geometry/outline/curve_samples.h"

namespace hime::internal
{
  /// A smooth closed curve, as a table. Its parameter is about proportional to its length, and runs counterclockwise.
  class Outline : public SurfacePatch<2>
  {
  public:
    /// Throws if the curve crosses or touches itself.
    Outline(CurveSamples samples, const std::string &origin);

    Point<2>                    position(const Point<1> &parameters, double offset) const override;
    std::pair<Point<1>, double> project(const Point<2> &point) const override;

    bool is_periodic(unsigned int /*direction*/) const override { return true; }
    int  n_samples() const override { return static_cast<int>(points.size() / stride); }

    /// Of the largest disks that roll along the inside and the outside.
    double inner_radius, outer_radius;

  private:
    void check_simple(const std::string &origin) const;
    void find_radii(const std::string &origin);

    CurveSamples        points, normals;
    std::vector<double> curvatures;
    double              step = 0;

    /// Every `stride`-th point is in the tree, from which a search for the nearest point starts.
    std::size_t stride = 1;
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
}
