#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  class Ellipsoid : public ClosedShape<3>
  {
  public:
    /// It is turned counterclockwise by `degrees`: about x, then y, then z.
    Ellipsoid(const Point<3> &center, const Point<3> &semi_axes, const Point<3> &degrees = {});

    static void declare_parameters(Section &section);
    explicit Ellipsoid(const Section &section);

    double distance(const Point<3> &point) const override;
    double smallest_radius() const override;

    std::vector<std::shared_ptr<const SurfacePatch<3>>> patches() const override;

    struct Placement
    {
      Point<3> center;
      Vector3  semi_axes;

      /// Its rows are the directions of the semi-axes.
      Tensor<2, 3> directions;
    };

    /// Returns where it lies. The semi-axes may come in any order.
    Placement placement() const;

    class Geometry;

  private:
    std::shared_ptr<const Geometry> geometry;
  };

  class Sphere : public Ellipsoid
  {
  public:
    Sphere(const Point<3> &center, double radius);

    static void declare_parameters(Section &section);
    explicit Sphere(const Section &section);
  };
}
