#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  namespace internal
  {
    struct Sweep;
  }

  /// A Prism is what a 2D shape fills when it is moved along x, as lithography makes it. Its top and bottom have sharp
  /// edges, and so have those of its coatings.
  class Prism : public ClosedShape<3>
  {
  public:
    /// The coordinates of `outline` are y and z.
    Prism(double from, double to, const std::shared_ptr<const ClosedShape<2>> &outline);

    static void declare_parameters(Section &section);
    explicit Prism(const Section &section);

    /// Returns the larger of the distances from its outline and from its two planes.
    double distance(const Point<3> &point) const override;

    /// Returns 0, since it always gets a patch in place of fitted grids.
    double smallest_radius() const override { return 0; }

    /// Returns its side alone, whose rims span its top and its bottom.
    std::vector<std::shared_ptr<const SurfacePatch<3>>> patches() const override;

    /// This serves hime's own modules.
    const std::shared_ptr<const internal::Sweep> &sweep() const { return form; }

  private:
    std::shared_ptr<const internal::Sweep> form;
  };

  /// A Cuboid is the shape `box` of a parameter file.
  class Cuboid : public Prism
  {
  public:
    /// It is turned counterclockwise about x by `degrees`. `corner_radius` rounds the four edges along x.
    Cuboid(const Point<3> &center, const Point<3> &size, double degrees = 0, double corner_radius = 0);

    static void declare_parameters(Section &section);
    explicit Cuboid(const Section &section);
  };
}
