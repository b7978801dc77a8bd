#include "geometry/outline/outline_table.h"
#include "geometry/outline/point_list.h"
#include "input/parameters/parameter_file.h"
#include "input/tables/table.h"

namespace hime::internal
{
  void declare_point_list(Section &section, const std::string &purpose)
  {
    section.declare("Points", "", "The points " + purpose + ", in their order, as \"x, y; x, y; ...\" [length].");
    section.declare_file("File", "A table with x and y in each row, in place of Points. Its titles may give a unit.");
  }

  bool has_point_list(const Section &section)
  {
    return !section["Points"].value.empty() || !section["File"].value.empty();
  }

  std::vector<Point<2>> read_point_list(const Section &section)
  {
    const Entry &file = section["File"];
    AssertThrow(section["Points"].value.empty() != file.value.empty(), section.error("needs either Points or File."));

    std::vector<Point<2>> points;
    for (const Entry &point : section["Points"].parts(";"))
      points.push_back(point.point<2>());
    if (file.value.empty())
      return points;

    const OutlineTable table = parse_outline_table(read_named_file(file), file.value, section.units());
    ParameterFile::note(section, concatenate(file.origin, ": ", table.points.size(), " points; ", table.reading));
    for (const std::string &warning : table.warnings)
      ParameterFile::warn(section, warning);
    return table.points;
  }

  const std::string &origin_of_point_list(const Section &section)
  {
    return section[section["File"].value.empty() ? "Points" : "File"].origin;
  }

  std::vector<Point<2>> distinct_points(const std::vector<Point<2>> &points, const std::string &origin)
  {
    double size = 0;
    for (const Point<2> &point : points)
      size = std::max(size, point.distance(points[0]));
    const auto are_same = [&](const Point<2> &a, const Point<2> &b) { return a.distance(b) <= 1e-7 * size; };

    std::vector<Point<2>> distinct;
    std::unique_copy(points.begin(), points.end(), std::back_inserter(distinct), are_same);
    if (distinct.size() > 1 && are_same(distinct.front(), distinct.back()))
      distinct.pop_back();
    AssertThrow(distinct.size() >= 3,
                Error(origin, ": an outline needs at least 3 points, but has ", distinct.size(), "."));
    return distinct;
  }
}
