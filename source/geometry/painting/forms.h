// The two ways in which a 2D shape makes a body in 3D. A patch can mesh bodies that are all made in one way.

#pragma once

#include "geometry/axis.h"
#include "geometry/painting/figure.h"

namespace hime::internal
{
  /// A profile that is turned about an axis.
  struct Turning
  {
    Box<3> box() const;

    Axis<3>   axis;
    Figure<2> profile;

    /// Whether it is a sphere, so that any axis through its origin would do.
    bool is_sphere = false;
  };

  /// An outline in y and z that is moved along x.
  struct Sweep
  {
    Box<3> box() const;

    double    from, to;
    Figure<2> outline;
  };

  /// These tell how a figure is made, if it is made so. The 2D figure has the offsets of its coatings.
  std::optional<Turning> turning_of(const Figure<3> &figure);
  std::optional<Sweep>   sweep_of(const Figure<3> &figure);

  /// Declares a subsection that holds any 2D shape, and reads it.
  void declare_flat_shape(Section &section, const std::string &name, const std::string &documentation);
  std::shared_ptr<const ClosedShape<2>> read_flat_shape(const Section &section);
}
