#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  namespace internal
  {
    struct Turning;
  }

  /// A Revolution is what a 2D shape fills when it is turned about an axis, as a cone, a ring or a cup. It may have
  /// sharp edges.
  class Revolution : public ClosedShape<3>
  {
  public:
    /// The first coordinate of `profile` runs along `axis`, from `center`. The second is the distance from the axis, so
    /// only that part counts where it is positive.
    Revolution(const Point<3> &center, const Tensor<1, 3> &axis, const std::shared_ptr<const ClosedShape<2>> &profile);

    static void declare_parameters(Section &section);
    explicit Revolution(const Section &section);

    double distance(const Point<3> &point) const override;

    /// Returns 0, since it always gets a patch in place of fitted grids.
    double smallest_radius() const override { return 0; }

    std::vector<std::shared_ptr<const SurfacePatch<3>>> patches() const override;

    /// This serves hime's own modules.
    const std::shared_ptr<const internal::Turning> &turning() const { return form; }

  private:
    std::shared_ptr<const internal::Turning> form;
  };

  class Cylinder : public Revolution
  {
  public:
    /// With an `edge_radius` as large as `radius`, it is a rod with round caps. `length` includes them.
    Cylinder(const Point<3> &center, double radius, double length, const Tensor<1, 3> &axis = Point<3>(1, 0, 0),
             double edge_radius = 0);

    static void declare_parameters(Section &section);
    explicit Cylinder(const Section &section);
  };
}
