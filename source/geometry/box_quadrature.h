#pragma once

#include "geometry/box.h"

#include <functional>

namespace hime::internal
{
  /// Points and weights. The rules here are of sixth order.
  template <int dim>
  using Rule = std::vector<std::pair<Point<dim>, double>>;

  /// On a box, which may be flat.
  template <int dim>
  Rule<dim> gauss_rule(const Box<dim> &box);

  template <int dim>
  struct CutRules
  {
    Rule<dim> inside, surface;
  };

  /// On the parts of a box where a signed distance is negative, and zero. The box must be small beside the radius of
  /// curvature.
  template <int dim>
  CutRules<dim> cut_rules(const Box<dim> &box, const std::function<double(const Point<dim> &)> &distance);
}
