#include "patch/joints.h"
#include "patch/skeleton.h"

#include <deal.II/grid/tria.h>

namespace hime::internal
{
  Skeleton::Skeleton(const CurlSpace &space)
  {
    // For each outer unknown: a face on which it lies, and its place along that.
    std::map<int, std::pair<unsigned int, int>> on_faces;
    for (unsigned int face = 0; face < 4; ++face)
      for (int i = 0; i < static_cast<int>(space.unknowns_on(face).size()); ++i)
        on_faces[space.unknowns_on(face)[i]] = {face, i};
    for (int unknown = 0; unknown < space.n_blocks * values_of_cell; ++unknown)
      if (space.is_used(unknown))
        (on_faces.count(unknown) > 0 ? outer : inner).push_back(unknown);

    // An unknown is known by its line and its place on that, or by its joint and -1.
    const Joints                       joints(space.patch);
    std::map<std::pair<int, int>, int> numbers;
    const int                          last = static_cast<int>(space.unknowns_on(0).size()) - 1;
    for (const auto &cell : space.patch.triangulation->active_cell_iterators())
      for (const auto &[unknown, place] : on_faces)
      {
        const auto &[face, i]    = place;
        const Joints::Line  line = joints.original(cell->face_index(face));
        std::pair<int, int> key  = {line.index, line.is_reversed ? last - i : i};
        if (space.curl.is_in_plane && (i == 0 || i == last))
          key = {joints.at_end(cell->index(), face, i == 0 ? 0 : 1), -1};
        const auto lies_on =
          [&, own = cell->face(face), end = i == 0 ? 0 : 1](const Zone<2>::Side kind, const unsigned int side)
        {
          return space.patch.zone.sides[1][side] == kind &&
                 (key.second < 0 ? lies_on_side(space.patch, own->vertex(end), 1, side)
                                 : lies_on_side(space.patch, own, 1, side));
        };
        if (lies_on(Zone<2>::Side::magnetic_mirror, 0) || lies_on(Zone<2>::Side::magnetic_mirror, 1))
          links.push_back({0, 0});
        else
          links.push_back({numbers.try_emplace(key, numbers.size()).first->second,
                           line.is_reversed && !space.curl.is_in_plane ? -1. : 1.,
                           lies_on(Zone<2>::Side::periodic, 1)});
      }
    size = static_cast<int>(numbers.size());
  }
}
