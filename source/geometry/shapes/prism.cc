#include <hime/geometry/curve.h>
#include <hime/geometry/prism.h>

#include "geometry/painting/forms.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Its parameters run along the outline, and along x.
    class SweptSurface : public SurfacePatch<3>
    {
    public:
      explicit SweptSurface(const Sweep &sweep)
        : from(sweep.from)
        , to(sweep.to)
        , line(sweep.outline.line())
      {
      }

      Point<3> position(const Point<2> &parameters, const double offset) const override
      {
        const Point<2> place = line->position(Point<1>(parameters[0]), offset);
        return {from - offset + parameters[1] * (to - from + 2 * offset), place[0], place[1]};
      }

      std::pair<Point<2>, double> project(const Point<3> &point) const override
      {
        const auto [along, offset] = line->project({point[1], point[2]});
        return {{along[0], (point[0] - from + offset) / (to - from + 2 * offset)}, offset};
      }

      bool is_periodic(const unsigned int direction) const override { return direction == 0; }
      int  n_samples() const override { return 48; }

    private:
      const double                                 from, to;
      const std::shared_ptr<const SurfacePatch<2>> line;
    };

    double read_top(const Section &section)
    {
      AssertThrow(section["From"].number() < section["To"].number(), section["To"].error("must be larger than From."));
      return section["To"].number();
    }

    Point<3> read_sides(const Entry &entry)
    {
      const Point<3> size = entry.point<3>();
      AssertThrow(std::min({size[0], size[1], size[2]}) > 0, entry.error("must be positive."));
      return size;
    }

    double read_corner_radius(const Section &section)
    {
      const Point<3> size  = read_sides(section["Size"]);
      const Entry   &entry = section["Corner radius"];
      const double   most  = std::min(size[1], size[2]) / 2;
      AssertThrow(entry.number() >= 0 && entry.number() <= most, entry.error("must lie between 0 and ", most, "."));
      return entry.number();
    }
  }

  Prism::Prism(const double from, const double to, const std::shared_ptr<const ClosedShape<2>> &outline)
  {
    AssertThrow(outline && from < to, Error("A prism needs an outline, and must end at a larger x than it starts."));
    form = std::make_shared<Sweep>(Sweep{from, to, Figure<2>(outline)});
  }

  void Prism::declare_parameters(Section &section)
  {
    section.declare("From", "The x at which the prism starts, without its coatings [length].");
    section.declare("To", "The x at which the prism ends, without its coatings [length].");
    declare_flat_shape(section, "Outline", "Any 2D shape, whose entries follow. Its coordinates are y and z.");
  }

  Prism::Prism(const Section &section)
    : Prism(section["From"].number(), read_top(section), read_flat_shape(section.subsection("Outline")))
  {
  }

  double Prism::distance(const Point<3> &point) const
  {
    return std::max({form->from - point[0], point[0] - form->to, form->outline.distance({point[1], point[2]})});
  }

  std::vector<std::shared_ptr<const SurfacePatch<3>>> Prism::patches() const
  {
    return {std::make_shared<SweptSurface>(*form)};
  }

  Cuboid::Cuboid(const Point<3> &center, const Point<3> &size, const double degrees, const double corner_radius)
    : Prism(center[0] - size[0] / 2, center[0] + size[0] / 2,
            std::make_shared<Rectangle>(Point<2>(center[1], center[2]), Point<2>(size[1], size[2]), degrees,
                                        std::vector{corner_radius}))
  {
  }

  void Cuboid::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0, 0", "The center of the box [length].");
    section.declare("Size", "Its sides along x, y and z before it is turned, without its coatings [length].");
    section.declare("Rotation", "0", "Degrees, counterclockwise about x.");
    section.declare("Corner radius", "0", "Of the arcs that round its four edges along x [length].");
  }

  Cuboid::Cuboid(const Section &section)
    : Cuboid(section["Center"].point<3>(), read_sides(section["Size"]), section["Rotation"].number(),
             read_corner_radius(section))
  {
  }

  HIME_REGISTER(Cuboid, "box");
  HIME_REGISTER(Prism, "prism");
}
