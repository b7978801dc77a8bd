#include <hime/geometry/disk.h>

#include "geometry/angles.h"

namespace hime
{
  using internal::full_turn;

  namespace
  {

    class Circle : public SurfacePatch<2>
    {
    public:
      Circle(const Point<2> &center, const double radius)
        : center(center)
        , radius(radius)
      {
      }

      Point<2> position(const Point<1> &parameters, const double offset) const override
      {
        const double angle = full_turn * parameters[0];
        return center + (radius + offset) * Point<2>(std::cos(angle), std::sin(angle));
      }

      std::pair<Point<1>, double> project(const Point<2> &point) const override
      {
        return {Point<1>(std::atan2(point[1] - center[1], point[0] - center[0]) / full_turn),
                point.distance(center) - radius};
      }

      bool is_periodic(unsigned int /*direction*/) const override { return true; }

    private:
      Point<2> center;
      double   radius;
    };
  }

  Disk::Disk(const Point<2> &center, const double radius)
    : center(center)
    , radius(radius)
  {
    AssertThrow(radius > 0, Error("The radius of a disk must be positive."));
  }

  void Disk::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0", "The center of the disk [length].");
    section.declare("Radius", "The radius of the disk, without its coatings [length].");
  }

  Disk::Disk(const Section &section)
    : Disk(section["Center"].point<2>(), section["Radius"].positive_number())
  {
  }

  std::vector<std::shared_ptr<const SurfacePatch<2>>> Disk::patches() const
  {
    return {std::make_shared<Circle>(center, radius)};
  }

  HIME_REGISTER(Disk, "disk");
}
