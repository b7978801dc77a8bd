#include "patch/joints.h"

#include <deal.II/grid/tria.h>

#include <boost/pending/disjoint_sets.hpp>

namespace hime::internal
{
  Joints::Joints(const Patch<2> &patch)
    : numbers(4 * patch.cells.size())
  {
    for (unsigned int axis = 0; axis < 2; ++axis)
      if (patch.zone.sides[axis][0] == Zone<2>::Side::periodic)
        match_sides(patch, axis);

    // For each end of each line, the first corner of a cell that was found there.
    std::map<std::pair<int, unsigned int>, unsigned int> first_corners;
    boost::disjoint_sets_with_storage<>                  corners(numbers.size());
    for (const auto &cell : patch.triangulation->active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        for (const unsigned int end : {0, 1})
        {
          const Line         line   = original(cell->face_index(face));
          const unsigned int corner = 4 * cell->index() + dealii::GeometryInfo<2>::face_to_cell_vertices(face, end);
          const auto first = first_corners.try_emplace({line.index, line.is_reversed ? 1 - end : end}, corner).first;
          corners.union_set(first->second, corner);
        }
    for (unsigned int corner = 0; corner < numbers.size(); ++corner)
      numbers[corner] = corners.find_set(corner);
  }

  void Joints::match_sides(const Patch<2> &patch, const unsigned int axis)
  {
    std::array<std::map<double, dealii::Triangulation<2>::face_iterator>, 2> sides;
    for (const auto &line : patch.triangulation->active_face_iterators())
      for (const unsigned int side : {0, 1})
        if (lies_on_side(patch, line, axis, side))
          sides[side].emplace(line->center()[1 - axis], line);
    AssertThrow(sides[0].size() == sides[1].size(), Error("The periodic sides of a patch do not match."));

    for (auto lower = sides[0].begin(), upper = sides[1].begin(); lower != sides[0].end(); ++lower, ++upper)
    {
      const auto &own = upper->second, &other = lower->second;
      images[own->index()] = {other->index(),
                              (own->vertex(1) - own->vertex(0)) * (other->vertex(1) - other->vertex(0)) < 0};
    }
  }

  unsigned int Joints::at_end(const unsigned int cell, const unsigned int face, const unsigned int end) const
  {
    return at_vertex(cell, dealii::GeometryInfo<2>::face_to_cell_vertices(face, end));
  }

  Joints::Line Joints::original(const int line) const
  {
    const auto image = images.find(line);
    return image != images.end() ? image->second : Line{line, false};
  }
}
