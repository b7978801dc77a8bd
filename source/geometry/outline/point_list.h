#pragma once

#include <hime/base/section.h>

namespace hime::internal
{
  /// Declares `Points` and `File`, the two ways to list the points of an outline.
  void declare_point_list(Section &section, const std::string &purpose);

  bool has_point_list(const Section &section);

  std::vector<Point<2>> read_point_list(const Section &section);

  /// That of the entry in use.
  const std::string &origin_of_point_list(const Section &section);

  /// Without those that repeat the one before, or close the list by repeating the first. Throws if fewer than three
  /// remain.
  std::vector<Point<2>> distinct_points(const std::vector<Point<2>> &points, const std::string &origin);
}
