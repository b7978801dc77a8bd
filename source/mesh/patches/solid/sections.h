#pragma once

#include "mesh/patches/patch.h"

namespace hime::internal
{
  /// A patch in 3D is the product of a 2D mesh and a course.
  struct Product
  {
    std::shared_ptr<const Patch<2>> section;
    Course                          course;
  };

  /// For the kept part of a zone that has a drum, and of one that has none. They throw if no mesh is found.
  Product turned_product(const Painting<3> &painting, const Zone<3> &zone, const Discretization &discretization,
                         double grid_spacing);
  Product swept_product(const Painting<3> &painting, const Zone<3> &zone, const Discretization &discretization,
                        double grid_spacing);

  /// The dipoles in the zone, each with its distance from the nearest surface, or with the width of a cell if that is
  /// less.
  std::vector<std::pair<Point<3>, double>> dipoles_in(const Painting<3> &painting, const Zone<3> &zone,
                                                      const Discretization &discretization);

  /// Fills in how a canvas names a place of the section, which is taken at a parameter of the course.
  void describe_places(const Painting<3> &painting, const Course &course, double parameter, Canvas &canvas);
}
