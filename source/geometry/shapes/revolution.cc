#include <hime/geometry/curve.h>
#include <hime/geometry/revolution.h>

#include "geometry/angles.h"
#include "geometry/painting/forms.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Its parameters run along the profile, and around the axis.
    class TurnedSurface : public SurfacePatch<3>
    {
    public:
      explicit TurnedSurface(const Turning &turning)
        : axis(turning.axis)
        , line(turning.profile.line())
        , first(normal_to(axis))
        , second(cross_product_3d(axis.direction, first))
      {
      }

      Point<3> position(const Point<2> &parameters, const double offset) const override
      {
        const Point<2> place = line->position(Point<1>(parameters[0]), offset);
        const double   angle = full_turn * parameters[1];
        return axis.origin + place[0] * axis.direction +
               std::max(place[1], 0.) * (std::cos(angle) * first + std::sin(angle) * second);
      }

      std::pair<Point<2>, double> project(const Point<3> &point) const override
      {
        const auto [along, offset] = line->project(axis.meridian(point));
        return {{along[0], std::atan2((point - axis.origin) * second, (point - axis.origin) * first) / full_turn},
                offset};
      }

      bool is_periodic(unsigned int /*direction*/) const override { return true; }
      int  n_samples() const override { return 48; }

    private:
      const Axis<3>                                axis;
      const std::shared_ptr<const SurfacePatch<2>> line;
      const Vector3                                first, second;
    };

    void declare_axis(Section &section, const std::string &center)
    {
      section.declare("Center", "0, 0, 0", center + " [length].");
      section.declare("Axis", "1, 0, 0", "The direction of the axis, of any length.");
    }

    Point<3> read_axis(const Entry &entry)
    {
      const Point<3> axis = entry.point<3>();
      AssertThrow(axis.norm() > 0, entry.error("must not be zero."));
      return axis;
    }

    std::shared_ptr<const ClosedShape<2>> read_profile(const Section &section)
    {
      auto profile = read_flat_shape(section);
      AssertThrow(Figure<2>(profile).box.upper[1] > 0,
                  section.error("lies below the axis; its second coordinate is the distance from that."));
      return profile;
    }

    bool edges_fit(const double radius, const double length, const double edge_radius)
    {
      return edge_radius >= 0 && edge_radius <= std::min(radius, length / 2);
    }

    std::shared_ptr<const ClosedShape<2>> profile_of_cylinder(const double radius, const double length,
                                                              const double edge_radius)
    {
      AssertThrow(radius > 0 && length > 0, Error("The radius and the length of a cylinder must be positive."));
      AssertThrow(edges_fit(radius, length, edge_radius),
                  Error("The edge radius of a cylinder must lie between 0 and its radius or half its length."));
      return std::make_shared<Rectangle>(Point<2>(), Point<2>(length, 2 * radius), 0, std::vector{edge_radius},
                                         "Edge radius");
    }

    double read_edge_radius(const Section &section)
    {
      const double radius = section["Radius"].positive_number(), length = section["Length"].positive_number();
      const Entry &entry = section["Edge radius"];
      AssertThrow(edges_fit(radius, length, entry.number()),
                  entry.error("must lie between 0 and ", std::min(radius, length / 2), ", which is ",
                              radius < length / 2 ? "the Radius." : "half the Length."));
      return entry.number();
    }
  }

  Revolution::Revolution(const Point<3> &center, const Tensor<1, 3> &axis,
                         const std::shared_ptr<const ClosedShape<2>> &profile)
  {
    AssertThrow(profile && axis.norm() > 0, Error("A revolution needs a profile, and an axis that is not zero."));
    form = std::make_shared<Turning>(Turning{{center, axis / axis.norm()}, Figure<2>(profile)});
    AssertThrow(form->profile.box.upper[1] > 0, Error("The profile of a revolution lies below its axis."));
  }

  void Revolution::declare_parameters(Section &section)
  {
    declare_axis(section, "The point of the axis from which the profile is measured");
    declare_flat_shape(section, "Profile",
                       "Any 2D shape, whose entries follow. Its coordinates are along the axis, and from it.");
  }

  Revolution::Revolution(const Section &section)
    : Revolution(section["Center"].point<3>(), read_axis(section["Axis"]), read_profile(section.subsection("Profile")))
  {
  }

  double Revolution::distance(const Point<3> &point) const
  {
    return form->profile.distance(form->axis.meridian(point));
  }

  std::vector<std::shared_ptr<const SurfacePatch<3>>> Revolution::patches() const
  {
    return {std::make_shared<TurnedSurface>(*form)};
  }

  Cylinder::Cylinder(const Point<3> &center, const double radius, const double length, const Tensor<1, 3> &axis,
                     const double edge_radius)
    : Revolution(center, axis, profile_of_cylinder(radius, length, edge_radius))
  {
  }

  void Cylinder::declare_parameters(Section &section)
  {
    declare_axis(section, "The center of the cylinder");
    section.declare("Radius", "The radius of the cylinder, without its coatings [length].");
    section.declare("Length", "From end to end, without its coatings [length].");
    section.declare("Edge radius", "0",
                    "Of the arcs that round its two edges. With 0 they are sharp, and with the Radius it is a rod with "
                    "round caps [length].");
  }

  Cylinder::Cylinder(const Section &section)
    : Cylinder(section["Center"].point<3>(), section["Radius"].positive_number(), section["Length"].positive_number(),
               read_axis(section["Axis"]), read_edge_radius(section))
  {
  }

  HIME_REGISTER(Cylinder, "cylinder");
  HIME_REGISTER(Revolution, "revolution");
}
