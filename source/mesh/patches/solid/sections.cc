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
      if (!zone.box.grown(1e-8 * discretization.spacing).contains(dipole))
        continue;
      double gap = PatchPlan::cells_of_grid * discretization.spacing;
      for (const double x : painting.faces_between(dipole[0] - gap, dipole[0] + gap))
        gap = std::min(gap, std::abs(x - dipole[0]));
      for (unsigned int d = 0; d < 3; ++d)
        for (const unsigned int side : {0, 1})
          if (zone.sides[d][side] == ZoneSide::wall)
            gap = std::min(gap, std::abs((side == 0 ? zone.box.lower : zone.box.upper)[d] - dipole[d]));
      for (const auto &hit : painting.figures_in(Box<3>{dipole, dipole}.grown(discretization.spacing + gap)))
        for (const double offset : painting.figures[hit.box].offsets)
          gap = std::min(gap, std::abs(painting.figures[hit.box].distance(dipole - hit.shift) - offset));
      found.emplace_back(dipole, std::max(gap, 1e-4 * discretization.spacing));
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
