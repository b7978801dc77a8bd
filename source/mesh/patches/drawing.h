#pragma once

#include "mesh/patches/corner_exponent.h"
#include "mesh/patches/patch_plan.h"

#include <map>

namespace hime::internal
{
  /// The interfaces within the inner box of a patch, and the sides of that box, as lines that meet only at their ends.
  class Drawing
  {
  public:
    explicit Drawing(const PatchPlan &plan);

    struct Line
    {
      std::array<unsigned int, 2> ends;
      Stroke                      stroke;

      /// Twice the axis plus the side, if it lies on a side of the box. It then runs upwards.
      std::optional<unsigned int> border = std::nullopt;

      /// On a periodic side, the same line on the opposite one.
      std::optional<unsigned int> twin = std::nullopt;

      /// To its left and right. On a side of the box both are the one within.
      std::array<MaterialId, 2> materials = {};

      bool has_end(const unsigned int vertex) const { return ends[0] == vertex || ends[1] == vertex; }
    };

    /// A vertex at which the field may be singular.
    struct Corner
    {
      unsigned int vertex;

      /// The distance to the nearest line that does not end there, or to the far end of one that does.
      double clearance;

      /// The length of the longest of those that do, unless it leaves the box.
      double extent;

      Sectors sectors;
    };

    /// Cuts a line, and its twin. The line keeps its first part, and the number of the second is returned.
    unsigned int split(unsigned int line, double parameter);

    /// Whether a line is an interface, or lies on a conducting side of the domain.
    bool is_surface(const Line &line) const;

    /// Of the boxes of the lines as they are now.
    BoxIndex<2> index() const;

    std::vector<Point<2>> vertices;
    std::vector<Line>     lines;
    std::vector<Corner>   corners;

  private:
    std::vector<Stroke> gather_strokes() const;
    void                find_vertices(const std::vector<Stroke> &strokes);
    void                add_vertex(const Point<2> &point);
    void                add_lines(const Stroke &stroke, std::optional<unsigned int> border);
    void                drop_loose_vertices();
    void                find_corners();

    /// The side of the box on which a point lies along an axis, if any.
    std::optional<unsigned int> side_of(const Point<2> &point, unsigned int axis) const;

    bool is_on_mirror(const Point<2> &point, unsigned int axis) const;
    bool is_on_mirror(const Line &line) const
    {
      return line.border && plan.zone.is_mirror(*line.border / 2, *line.border % 2);
    }

    const PatchPlan &plan;
    const Box<2>     box;

    /// How far a vertex may lie from a line that passes through it.
    const double slack;

    /// The vertices by their y, and the lines by their ends, while they are being found.
    std::multimap<double, unsigned int>                                by_y;
    std::multimap<std::pair<unsigned int, unsigned int>, unsigned int> by_ends;
  };
}
