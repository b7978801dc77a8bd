#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/box.h"
#include "geometry/painting/zone.h"
#include "mesh/image.h"

#include <boost/container/static_vector.hpp>

#include <optional>

namespace hime::internal
{
  /// A mirror plane that runs through something, of which only one side is kept.
  struct Cut : Mirror
  {
    /// The side of the kept part on which the plane lies: the lower (0) or the upper (1).
    unsigned int side;

    /// How far a coordinate lies on the side that is kept.
    double depth(const double coordinate) const { return side == 0 ? coordinate - place : place - coordinate; }
  };

  using Cuts = boost::container::static_vector<Cut, 2>;

  /// What the planes leave of a box.
  template <int dim>
  Box<dim> cut_box(Box<dim> box, const Cuts &cuts)
  {
    for (const Cut &cut : cuts)
      (cut.side == 0 ? box.lower : box.upper)[cut.axis] = cut.place;
    return box;
  }

  /// The mirror planes of a run. The regions describe the whole scene, but only the part above each plane gets grids.
  /// Along a periodic axis a plane recurs every half period, so the part that is kept lies between two of them.
  template <int dim>
  class Symmetry
  {
  public:
    Symmetry(const Domain<dim> &domain, std::vector<Mirror> mirrors);

    /// The plane across an axis, if there is one.
    const Mirror *across(unsigned int axis) const;

    /// How many times the part that is kept fits into the domain.
    double n_copies() const { return 1 << mirrors.size(); }

    /// The planes that cut a body, from the box around it. There is no list if the body lies in a part that is dropped.
    std::optional<Cuts> cuts_of(const Box<dim> &box) const;

    /// What is kept of a zone, if anything.
    std::optional<Zone<dim>> kept_of(const Zone<dim> &zone) const;

    /// The share of a point that lies in the part that is kept: 1 within it, less on its planes, and 0 beyond.
    double share_of(const Point<dim> &point) const;

    /// A point in whose place the field can be looked up, and how the wanted value follows from that.
    struct PointImage
    {
      Point<dim> point;
      Image      image;
    };

    /// The point itself, and its reflections in the planes on which it does not lie.
    boost::container::static_vector<PointImage, 4> images_of(const Point<dim> &point) const;

    /// The one of them that lies in the part that is kept, or whole periods away from that.
    PointImage folded(const Point<dim> &point) const;

    const std::vector<Mirror> mirrors;

    /// The part of the domain that is kept.
    Box<dim> kept;

  private:
    /// The one of the planes of a mirror that lies nearest to a coordinate.
    Cut nearest(const Mirror &mirror, double coordinate) const;

    const Domain<dim> domain;
    const double      tolerance;
  };
}
