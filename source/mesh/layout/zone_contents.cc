#include "input/subjects.h"
#include "mesh/layout/zone_contents.h"

namespace hime::internal
{
  namespace
  {
    /// The same line, which then runs upwards along the first coordinate along which it runs at all.
    Axis<3> upwards(const Point<3> &origin, Vector3 direction)
    {
      for (unsigned int d = 0; d < 3; ++d)
        direction[d] = std::abs(direction[d]) < 1e-12 * direction.norm() ? 0 : direction[d];
      const double first = direction[0] != 0 ? direction[0] : (direction[1] != 0 ? direction[1] : direction[2]);
      return {origin, direction / std::copysign(direction.norm(), first)};
    }
  }

  ZoneContents::ZoneContents(const Regions<3> &regions, const Painting<3> &painting, const Zone<3> &zone,
                             const std::vector<Point<3>> &all_dipoles)
    : figures(painting.figures_in(zone.box))
    , painting(painting)
    , zone(zone)
  {
    for (const Point<3> &place : all_dipoles)
      if (const Point<3> image = zone.box.center() + shortest_way(regions.domain, zone.box.center(), place);
          zone.box.contains(image))
        dipoles.push_back(image);
  }

  bool ZoneContents::has_planes() const
  {
    return !painting.faces_between(zone.box.lower[0], zone.box.upper[0]).empty() ||
           zone.sides[0][0] == ZoneSide::wall || zone.sides[0][1] == ZoneSide::wall;
  }

  bool ZoneContents::reaches_sides() const
  {
    constexpr std::array<ZoneSide, 2> free = {};
    return zone.sides[0][0] == ZoneSide::periodic || zone.sides[1] != free || zone.sides[2] != free;
  }

  std::optional<std::vector<Turning>> ZoneContents::find_turnings() const
  {
    std::vector<Turning> turnings;
    for (const auto &hit : figures)
      if (const auto turning = turning_of(painting.figures[hit.box]))
        turnings.emplace_back(*turning).axis.origin += hit.shift;
      else
        return std::nullopt;
    return turnings;
  }

  std::optional<Axis<3>> ZoneContents::common_axis(const std::vector<Turning> &turnings) const
  {
    const double   slack  = 1e-10 * zone.box.radius();
    const Point<3> origin = turnings.empty() ? dipoles.at(0) : turnings[0].axis.origin;

    // Each of these overrules those before it. A dipole on the axis needs the fewest modes.
    Vector3 direction = Point<3>::unit_vector(0);
    if (dipoles.size() == 1 && dipoles[0].distance(origin) > slack)
      direction = dipoles[0] - origin;
    for (const Turning &turning : turnings)
      if (turning.axis.origin.distance(origin) > slack)
        direction = turning.axis.origin - origin;
    for (const Turning &turning : turnings)
      if (!turning.is_sphere)
        direction = turning.axis.direction;
    const Axis<3> axis = upwards(origin, has_planes() ? Point<3>::unit_vector(0) : direction);

    for (const Turning &turning : turnings)
      if (axis.meridian(turning.axis.origin)[1] > slack ||
          (!turning.is_sphere && cross_product_3d(turning.axis.direction, axis.direction).norm() > 1e-10))
        return std::nullopt;
    return axis;
  }

  std::optional<Drum<3>> ZoneContents::drum(const double margin) const
  {
    // The axis through one of several dipoles would spoil a mirror plane between them.
    if (reaches_sides() || (figures.empty() && dipoles.size() != 1))
      return std::nullopt;
    const auto turnings = find_turnings();
    const auto axis     = turnings ? common_axis(*turnings) : std::nullopt;
    if (!axis)
      return std::nullopt;

    Drum<3>    drum = {*axis, std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest(), 0};
    const auto hold = [&](const double along, const double radius)
    {
      drum = {*axis, std::min(drum.from, along - margin), std::max(drum.to, along + margin),
              std::max(drum.radius, radius + margin)};
    };
    for (const Turning &turning : *turnings)
      for (const Point<2> &corner : {turning.profile.box.lower, turning.profile.box.upper})
        hold(axis->meridian(turning.axis.origin)[0] +
               (turning.axis.direction * axis->direction < -0.5 && !turning.is_sphere ? -1 : 1) * corner[0],
             turning.profile.box.upper[1]);
    for (const Point<3> &dipole : dipoles)
      hold(axis->meridian(dipole)[0], axis->meridian(dipole)[1]);

    // The box has grown to suit the faces and the walls.
    if (const auto d = axis->coordinate())
      std::tie(drum.from, drum.to) =
        std::pair(zone.box.lower[*d] - axis->origin[*d], zone.box.upper[*d] - axis->origin[*d]);
    return drum;
  }

  std::string ZoneContents::why_not_turned() const
  {
    if (reaches_sides())
      return "it reaches a periodic or a conducting side";
    if (figures.size() > 1)
      return has_planes() ? "the bodies in it share no axis along x" : "the bodies in it share no axis";
    return "it meets a slab or a conducting end, and the axis does not run along x";
  }

  bool ZoneContents::needs_sweep() const
  {
    const auto name_of = [&](const auto &hit)
    { return Subjects::body(painting.scene.bodies[painting.figures[hit.box].body].name); };
    const auto rough = std::find_if(figures.begin(), figures.end(),
                                    [&](const auto &hit) { return !painting.figures[hit.box].is_smooth(); });
    if (rough == figures.end())
      return false;

    const auto odd = std::find_if(figures.begin(), figures.end(),
                                  [&](const auto &hit) { return !sweep_of(painting.figures[hit.box]); });
    if (odd == figures.end())
      return true;
    const auto unround = std::find_if(figures.begin(), figures.end(),
                                      [&](const auto &hit) { return !turning_of(painting.figures[hit.box]); });
    throw Fault(
      name_of(*rough), "needs a patch, and hime has no mesh for that. It cannot be turned about an axis, since ",
      unround != figures.end() ? concatenate(name_of(*unround), " is not round") : why_not_turned(),
      ". It cannot be swept along x, since ", name_of(*odd),
      " is no prism, box or bare and sharp cylinder along x. A patch takes in all within about 45 cells, so a "
      "smaller Grid spacing may part them.");
  }
}
