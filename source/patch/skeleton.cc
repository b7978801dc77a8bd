#include "patch/joints.h"
#include "patch/skeleton.h"

#include <deal.II/grid/tria.h>

namespace hime::internal
{
  Skeleton planar_skeleton(const Patch<2> &patch, const PlanarElement &element, const bool ends_on_axis)
  {
    // For each outer unknown: a face on which it lies, and its place along that.
    Skeleton                                    skeleton;
    std::map<int, std::pair<unsigned int, int>> on_faces;
    for (unsigned int face = 0; face < 4; ++face)
      for (int i = 0; i < static_cast<int>(element.unknowns_on(face).size()); ++i)
        on_faces[element.unknowns_on(face)[i]] = {face, i};
    for (int unknown = 0; unknown < element.n_blocks * element.n_places; ++unknown)
      if (element.is_used(unknown))
        (on_faces.count(unknown) > 0 ? skeleton.outer : skeleton.inner).push_back(unknown);

    auto sides = patch.zone.sides;
    if (ends_on_axis)
      sides[1][0] = ZoneSide::magnetic_mirror;

    // An unknown is known by its line and its place on that, or by its joint and -1.
    const Joints                       joints(patch);
    std::map<std::pair<int, int>, int> numbers;
    const int                          last = static_cast<int>(element.unknowns_on(0).size()) - 1;
    for (const auto &cell : patch.triangulation->active_cell_iterators())
      for (const auto &[unknown, place] : on_faces)
      {
        const auto &[face, i]    = place;
        const Joints::Line  line = joints.original(cell->face_index(face));
        std::pair<int, int> key  = {line.index, line.is_reversed ? last - i : i};
        if (element.is_scalar && (i == 0 || i == last))
          key = {joints.at_end(cell->index(), face, i == 0 ? 0 : 1), -1};
        const auto lies_on = [&, own = cell->face(face), end = i == 0 ? 0 : 1](
                               const ZoneSide kind, const unsigned int axis, const unsigned int side)
        {
          return sides[axis][side] == kind && (key.second < 0 ? lies_on_side(patch, own->vertex(end), axis, side)
                                                              : lies_on_side(patch, own, axis, side));
        };
        bool is_zero = false;
        for (unsigned int side = 0; side < 4; ++side)
          is_zero |= lies_on(ZoneSide::magnetic_mirror, side / 2, side % 2);
        if (is_zero)
          skeleton.links.push_back({0, 0});
        else
          skeleton.links.push_back({numbers.try_emplace(key, numbers.size()).first->second,
                                    line.is_reversed && !element.is_scalar ? -1. : 1.,
                                    {{lies_on(ZoneSide::periodic, 0, 1), lies_on(ZoneSide::periodic, 1, 1)}}});
      }
    skeleton.size = static_cast<int>(numbers.size());
    return skeleton;
  }
}
