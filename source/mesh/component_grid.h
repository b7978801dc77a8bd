#pragma once

#include "geometry/box.h"
#include "geometry/grid_map.h"
#include "mesh/layout/stretching.h"

#include <functional>
#include <optional>

namespace hime::internal
{
  enum class Edge
  {
    periodic,

    /// Its last lines are interpolated from other grids.
    overlap,

    /// It lies on an interface, point for point with the edge of a grid in the other material.
    interface,

    /// It lies on an open end of the domain.
    boundary,
    /// It lies on the curved surface of a perfect conductor.
    conductor,
    /// It lies on a flat perfect conductor, beyond which the grid goes on as its own mirror image.
    mirror
  };

  /// A limit to the part of a grid that is in use, as the distance from it: negative in the hole.
  template <int dim>
  using Wall = std::function<double(const Point<dim> &)>;

  /// One structured grid, within one region.
  template <int dim>
  struct ComponentGrid
  {
    std::shared_ptr<const GridMap<dim>> map;

    /// The number of points, without ghost points.
    Index<dim> size;

    /// For each direction, the lower and the upper one. Only those of the last direction can be faces.
    std::array<std::array<Edge, 2>, dim> edges;

    /// At each edge, the lines that an absorber takes. It is closed in itself, so that the edge does not matter.
    std::array<std::array<int, 2>, dim> absorbing = {};

    /// Those of them that are stretched. Only their metrics show that; the map goes on evenly.
    std::array<std::array<Stretch, 2>, dim> stretches = {};

    unsigned int region       = 0;
    bool         is_cartesian = false, is_orthogonal = true;
    Box<dim>     box;

    /// The radius below which a body's hole in this grid is widened, lest the grid miss it.
    double smallest_hole = 0;

    /// Its walls other than the particles in its region.
    std::vector<Wall<dim>> walls;

    /// On a grid that covers only a part of its surface: by how many cells a point lies within the outline of that.
    std::function<double(const Index<dim> &)> depth_in_outline;

    /// The particle to which it is fitted, or in which it lies.
    std::optional<unsigned int> particle;

    /// The grid whose lower face meets this one's upper face.
    std::optional<unsigned int> next;

    bool is_periodic(const unsigned int direction) const { return edges[direction][0] == Edge::periodic; }

    /// Whether ghost lines lie beyond the lower (0) or upper (1) edge of the last direction.
    bool has_face(const unsigned int side) const
    {
      const Edge edge = edges[dim - 1][side];
      return edge == Edge::interface || edge == Edge::boundary || edge == Edge::conductor;
    }

    bool has_absorber() const { return absorbing != decltype(absorbing){}; }

    bool is_stretched(const unsigned int direction, const unsigned int side) const
    {
      return stretches[direction][side].lines > 0;
    }

    bool has_stretch() const
    {
      return std::any_of(stretches.begin(), stretches.end(),
                         [](const auto &both) { return both[0].lines + both[1].lines > 0; });
    }

    /// The length of the cell from an index to the next, over that of the map.
    double stretch_after(const unsigned int direction, const int index) const
    {
      const auto &[below, above] = stretches[direction];
      if (below.lines > 0 && index + 1 < below.lines)
        return below.cell(below.lines - 2 - index);
      const int depth = index - (size[direction] - above.lines);
      return above.lines > 0 && depth >= 0 ? above.cell(depth) : 1;
    }

    /// Whether a point lies in an absorber.
    bool absorbs(const Index<dim> &index) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        if (index[d] < absorbing[d][0] || index[d] >= size[d] - absorbing[d][1])
          return true;
      return false;
    }

    /// The directions in which one of its tiles has no neighbour, and so uses no value of its halo.
    std::array<bool, dim> lone_directions(const Index<dim> &n_tiles) const
    {
      std::array<bool, dim> is_alone = {};
      for (unsigned int d = 0; d < dim - 1 && dim == 3; ++d)
        is_alone[d] = n_tiles[d] == 1 && edges[d][0] == Edge::overlap && edges[d][1] == Edge::overlap;
      return is_alone;
    }

    bool covers(const Index<dim> &index, const int margin = 0) const
    {
      return !depth_in_outline || depth_in_outline(index) >= margin;
    }

    /// The spacing of a Cartesian grid.
    double cartesian_step(const unsigned int direction) const
    {
      return dynamic_cast<const CartesianMap<dim> &>(*map).step(direction);
    }

    /// The spacing at the first point. Along the normal lines of a fitted grid it is the same everywhere.
    double spacing_across(const unsigned int direction) const
    {
      Index<dim> next = {};
      next[direction] = 1;
      return position({}).distance(position(next));
    }

    /// The index of which one beyond a periodic edge or a mirror is the image, and whether that is a reversed one.
    std::pair<int, bool> fold(const unsigned int direction, int index) const
    {
      const int n = size[direction];
      if (is_periodic(direction))
        return {(index % n + n) % n, false};
      for (bool is_reversed = false;; is_reversed = !is_reversed)
        if (index < 0 && edges[direction][0] == Edge::mirror)
          index = -index;
        else if (index >= n && edges[direction][1] == Edge::mirror)
          index = 2 * (n - 1) - index;
        else
          return {index, is_reversed};
    }

    Index<dim> wrap(Index<dim> index) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        index[d] = fold(d, index[d]).first;
      return index;
    }

    Point<dim> position(const Index<dim> &index) const
    {
      Point<dim> continuous;
      std::copy(index.begin(), index.end(), &continuous[0]);
      return map->position(continuous);
    }
  };
}
