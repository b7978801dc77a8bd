#pragma once

#include "geometry/painting/figure.h"
#include "geometry/strata.h"

#include <set>

namespace hime::internal
{
  /// Says what is where in a scene whose bodies may touch and overlap. A body that lies wholly within another wins over
  /// that one, and otherwise the later one does.
  template <int dim>
  class Painting
  {
  public:
    /// Lengths below `tolerance` are round-off.
    Painting(const Scene<dim> &scene, double tolerance);

    /// The point may lie in any period, or beyond an open end, through which the slabs go on. One on a surface counts
    /// as inside it, but never as in a conductor.
    MaterialId material_at(const Point<dim> &point) const { return paint_at(point).first; }

    /// That material, and the body that puts it there, unless it is that of the domain.
    std::pair<MaterialId, std::optional<unsigned int>> paint_at(const Point<dim> &point) const;

    /// The x of each face of a slab or its coatings that lies between two values, in any period.
    std::vector<double> faces_between(double lower, double upper) const;

    /// The figures and their images that meet a box, which may lie partly in other periods.
    std::vector<typename BoxIndex<dim>::Hit> figures_in(const Box<dim> &box) const;

    /// The body whose surface is nearest to a point, for a message.
    Subject nearest_body(const Point<dim> &point) const;

    const Scene<dim>         scene;
    std::vector<Figure<dim>> figures;

    /// Of the figures, and their periodic images.
    BoxIndex<dim> index;

    /// The pairs of bodies that share a part and no more, with the winner last.
    std::set<std::pair<unsigned int, unsigned int>> overlaps;

  private:
    /// Notes how one body lies to another, from its least and greatest height above the other's outermost surface.
    void relate(unsigned int body, unsigned int other, double lowest, double highest);

    /// What a body has at a distance from its bare shape, if anything.
    std::optional<MaterialId> layer_at(const Body<dim> &body, double distance) const;

    const double              tolerance;
    std::vector<unsigned int> slabs;

    /// The pairs of bodies whose first lies wholly within the second.
    std::set<std::pair<unsigned int, unsigned int>> nested;
  };
}
