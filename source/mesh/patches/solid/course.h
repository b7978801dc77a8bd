#pragma once

#include "geometry/angles.h"
#include "geometry/painting/zone.h"
#include "mesh/patches/cell_basis.h"

namespace hime::internal
{
  /// The way on which a 2D mesh, the section, fills a patch in 3D: around an axis, or along x. Its parameter is the
  /// angle or x. A turned section has the coordinates along the axis and from it, and a swept one has y and z.
  struct Course
  {
    /// The rows are the directions of the section's coordinates, and that of the course.
    Tensor<2, 3> directions(const double parameter) const
    {
      const double cosine = is_turned ? std::cos(parameter) : 1, sine = is_turned ? std::sin(parameter) : 0;
      Tensor<2, 3> rows = frame;
      rows[1]           = cosine * frame[1] + sine * frame[2];
      rows[2]           = cosine * frame[2] - sine * frame[1];
      return rows;
    }

    Point<3> position(const Point<2> &place, const double parameter) const
    {
      return origin + Vector3({place[0], place[1], is_turned ? 0 : parameter}) * directions(parameter);
    }

    /// The inverse of position(). An angle lies within half a turn of `near`.
    std::pair<Point<2>, double> invert(const Point<3> &point, const double near) const
    {
      const Vector3 local = frame * (point - origin);
      if (!is_turned)
        return {{local[0], local[1]}, local[2]};
      return {{local[0], std::hypot(local[1], local[2])},
              near + std::remainder(std::atan2(local[2], local[1]) - near, full_turn)};
    }

    /// How far a point of the section moves for each unit of the parameter.
    double speed(const Point<2> &place) const { return is_turned ? place[1] : 1; }

    unsigned int n_layers() const { return stations.size() - 1; }
    double       thickness(const unsigned int layer) const { return stations[layer + 1] - stations[layer]; }
    double       parameter(const unsigned int layer, const double unit) const
    {
      return stations[layer] + unit * thickness(layer);
    }

    bool         is_turned = false;
    Point<3>     origin;
    Tensor<2, 3> frame;

    /// The parameters between the layers of cells, and what lies at the first and the last.
    std::vector<double>     stations;
    std::array<ZoneSide, 2> ends = {};

    /// That of the finite elements.
    int degree = patch_degree;

    /// If it is turned, the field has no more waves than this around the axis.
    int highest_mode = 0;
  };
}
