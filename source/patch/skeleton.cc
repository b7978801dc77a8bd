#include "patch/skeleton.h"

#include <deal.II/grid/tria.h>

#include <boost/pending/disjoint_sets.hpp>

namespace hime::internal
{
  namespace
  {
    /// The vertices and lines of a triangulation that are images of each other.
    struct Images
    {
      explicit Images(const Patch<2> &patch)
        : vertices(patch.triangulation->n_vertices())
      {
        for (unsigned int axis = 0; axis < 2; ++axis)
          if (patch.zone.sides[axis][0] == Zone<2>::Side::periodic)
            join(patch, axis);
      }

      void join(const Patch<2> &patch, const unsigned int axis)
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
          const bool  is_reversed = (own->vertex(1) - own->vertex(0)) * (other->vertex(1) - other->vertex(0)) < 0;
          lines[own->index()]     = {other->index(), is_reversed};
          for (const unsigned int v : {0, 1})
            vertices.union_set(own->vertex_index(v), other->vertex_index(is_reversed ? 1 - v : v));
        }
      }

      boost::disjoint_sets_with_storage<> vertices;

      /// For each line on an upper side: that on the lower one, and whether it runs the other way.
      std::map<int, std::pair<int, bool>> lines;
    };
  }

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

    // An unknown is known by its line and its place on that, or by its vertex and -1.
    Images                             images(space.patch);
    std::map<std::pair<int, int>, int> numbers;
    const int                          last = static_cast<int>(space.unknowns_on(0).size()) - 1;
    for (const auto &cell : space.patch.triangulation->active_cell_iterators())
      for (const auto &[unknown, place] : on_faces)
      {
        const auto &[face, i]    = place;
        std::pair<int, int> key  = {cell->face_index(face), i};
        double              sign = 1;
        if (space.curl.is_in_plane && (i == 0 || i == last))
          key = {images.vertices.find_set(cell->face(face)->vertex_index(i == 0 ? 0 : 1)), -1};
        else if (const auto image = images.lines.find(key.first); image != images.lines.end())
        {
          key  = {image->second.first, image->second.second ? last - i : i};
          sign = image->second.second && !space.curl.is_in_plane ? -1 : 1;
        }
        links.push_back({numbers.try_emplace(key, numbers.size()).first->second, sign});
      }
    size = static_cast<int>(numbers.size());
  }
}
