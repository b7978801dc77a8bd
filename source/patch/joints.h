#pragma once

#include "mesh/patches/patch.h"

namespace hime::internal
{
  /// Says where the cells of a patch are joined, across periodic sides too.
  ///
  /// Cells share the joint at a vertex only if their common lines lead around it from one to the other. So nothing
  /// passes between two conductors that touch at a point.
  class Joints
  {
  public:
    explicit Joints(const Patch<2> &patch);

    /// The number of the joint at a vertex of a cell, and that at an end of one of its faces.
    unsigned int at_vertex(unsigned int cell, unsigned int vertex) const { return numbers[4 * cell + vertex]; }
    unsigned int at_end(unsigned int cell, unsigned int face, unsigned int end) const;

    struct Line
    {
      int  index;
      bool is_reversed;
    };

    /// The image of a line that lies on an upper periodic side, and any other line itself.
    Line original(int line) const;

  private:
    void match_sides(const Patch<2> &patch, unsigned int axis);

    std::map<int, Line>       images;
    std::vector<unsigned int> numbers;
  };
}
