#include "geometry/painting/gap_to_surfaces.h"
#include "mesh/patches/solid/sections.h"

namespace hime::internal
{
  std::vector<std::pair<Point<3>, double>> dipoles_in(const Painting<3> &painting, const Zone<3> &zone,
                                                      const Discretization &discretization)
  {
    std::vector<std::pair<Point<3>, double>> found;
    for (const Point<3> &place : discretization.dipoles)
    {
      const Point<3> dipole = zone.box.center() + shortest_way(painting.scene.domain, zone.box.center(), place);
      if (zone.box.grown(1e-8 * discretization.spacing).contains(dipole))
        found.emplace_back(
          dipole, std::max(gap_to_surfaces(painting, zone, dipole, PatchPlan::cells_of_grid * discretization.spacing),
                           1e-4 * discretization.spacing));
    }
    return found;
  }

  void describe_places(const Painting<3> &painting, const Course &course, const double parameter, Canvas &canvas)
  {
    canvas.describe = [&painting, course, parameter](const Point<2> &place)
    {
      const Point<3> point = course.position(place, parameter);
      return std::pair(painting.nearest_body(point), coordinates(point));
    };
  }
}
