#pragma once

#include <hime/geometry/shape.h>

namespace hime
{
  /// A Slab is the space between two planes of constant x.
  template <int dim>
  class Slab : public Shape<dim>
  {
  public:
    Slab(double from, double to);

    static void declare_parameters(Section &section);
    explicit Slab(const Section &section);

    double distance(const Point<dim> &point) const override { return std::max(from - point[0], point[0] - to); }

    const double from, to;
  };
}
