#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  class Disk : public ClosedShape<2>
  {
  public:
    Disk(const Point<2> &center, double radius);

    static void declare_parameters(Section &section);
    explicit Disk(const Section &section);

    double distance(const Point<2> &point) const override { return point.distance(center) - radius; }
    double smallest_radius() const override { return radius; }

    std::vector<std::shared_ptr<const SurfacePatch<2>>> patches() const override;

  private:
    Point<2> center;
    double   radius;
  };
}
