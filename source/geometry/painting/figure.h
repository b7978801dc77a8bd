#pragma once

#include "geometry/outline/sketch.h"
#include "geometry/particle.h"

namespace hime::internal
{
  /// The outline of a bounded body or of one of its holes, with the surfaces of its coatings. Unlike a Particle it may
  /// have corners, and may cross others.
  template <int dim>
  class Figure
  {
  public:
    /// Throws if the shape is not closed. A hole has its coatings within it.
    Figure(const Body<dim> &body, unsigned int number, const std::shared_ptr<const Shape<dim>> &shape, bool is_hole);

    /// One that belongs to no body, such as the profile of a body in 3D.
    explicit Figure(std::shared_ptr<const ClosedShape<dim>> shape)
      : Figure(std::move(shape), {0})
    {
    }
    Figure(std::shared_ptr<const ClosedShape<dim>> shape, std::vector<double> offsets);

    /// In 2D, the line around its bare shape.
    std::shared_ptr<const SurfacePatch<dim>> line() const;

    /// From the bare shape, and negative within it.
    double distance(const Point<dim> &point) const;

    /// The least and the greatest distance of its outermost surface from another's bare shape, once that is shifted.
    std::pair<double, double> heights_above(const Figure &other, const Tensor<1, dim> &shift) const;

    /// Gentle lines among which all its surfaces lie. They exist in 2D only.
    std::vector<Stroke> strokes() const;

    /// The radius of the largest ball that rolls along the inside of all its surfaces, and that for the outside. One
    /// of them is zero or less where a surface has a corner.
    double inner_radius() const { return shape->smallest_radius() + offsets.front(); }
    double outer_radius() const { return shape->smallest_outer_radius() - offsets.back(); }

    /// Whether fitted grids can follow all its surfaces.
    bool is_smooth() const;

    /// The place of its body in the scene.
    unsigned int body = 0;

    std::shared_ptr<const ClosedShape<dim>> shape;

    /// Of its surfaces, rising.
    std::vector<double> offsets = {0};

    Box<dim> box;

  private:
    void find_box();

    /// That of a mesh, or of a polygon, whose arcs a patch follows as they were given.
    std::shared_ptr<const Sketch> sketch;
  };
}
