#pragma once

#include "geometry/box.h"
#include "geometry/grid_map.h"
#include "mesh/image.h"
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
    /// It lies on a flat perfect conductor or a mirror plane, beyond which the grid goes on as its own mirror image.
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

    /// What each edge that is a mirror does to a value.
    std::array<std::array<Image, 2>, dim> reflections = {};

    /// Those of the mirrors that are planes of symmetry, beyond which the scene goes on.
    std::array<std::array<bool, 2>, dim> is_cut = {};

    /// The periodic directions along which a Bloch vector has a component.
    std::array<bool, dim> has_phase = {};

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

    /// Ends it on a plane of symmetry.
    void cut(const unsigned int direction, const unsigned int side, const Mirror &mirror)
    {
      edges[direction][side]       = Edge::mirror;
      reflections[direction][side] = Image::reflected(mirror.axis, mirror.is_magnetic);
      is_cut[direction][side]      = true;
    }

    /// The share of a point that belongs to this side of the planes of symmetry.
    double share_of(const Index<dim> &index) const
    {
      double share = 1;
      for (unsigned int d = 0; d < dim; ++d)
        if ((is_cut[d][0] && index[d] == 0) || (is_cut[d][1] && index[d] == size[d] - 1))
          share /= 2;
      return share;
    }

    struct Fold
    {
      int   index;
      bool  is_reversed = false;
      Image image       = {};
    };

    /// The index of which one beyond a periodic edge or a mirror is the image.
    Fold fold(const unsigned int direction, const int index) const
    {
      const int n = size[direction];
      if (is_periodic(direction))
      {
        const int within = (index % n + n) % n;
        return {within, false,
                Image::shifted(axis_of<dim>(direction), has_phase[direction] ? (index - within) / n : 0)};
      }

      Fold result = {index};
      for (; result.index < 0 || result.index >= n; result.is_reversed = !result.is_reversed)
      {
        const unsigned int side = result.index < 0 ? 0 : 1;
        if (edges[direction][side] != Edge::mirror)
          break;
        result.index = 2 * static_cast<int>(side) * (n - 1) - result.index;
        result.image *= reflections[direction][side];
      }
      return result;
    }

    Index<dim> wrap(Index<dim> index) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        index[d] = fold(d, index[d]).index;
      return index;
    }

    /// How the value at an index follows from that at wrap(index).
    Image image_at(const Index<dim> &index) const
    {
      Image image;
      for (unsigned int d = 0; d < dim; ++d)
        image *= fold(d, index[d]).image;
      return image;
    }

    Point<dim> position(const Index<dim> &index) const
    {
      Point<dim> continuous;
      std::copy(index.begin(), index.end(), &continuous[0]);
      return map->position(continuous);
    }
  };
}
