#pragma once

#include <hime/geometry/shape.h>

#include "base/index_range.h"

#include <limits>

namespace hime::internal
{
  /// The smallest value of a smooth function of a patch's parameters: a scan, then a pattern search from its best.
  template <int dim, typename Function>
  double minimum_on_patch(const SurfacePatch<dim> &patch, const Function &function, const double resolution = 1e-7)
  {
    constexpr int  n_samples = dim == 2 ? 256 : 12;
    double         smallest  = std::numeric_limits<double>::infinity();
    Point<dim - 1> best;

    const auto try_around = [&](const Point<dim - 1> center, const double step, const int begin, const int end)
    {
      const double before = smallest;
      for_each_index(filled<dim - 1>(begin), filled<dim - 1>(end),
                     [&](const Index<dim - 1> &index)
                     {
                       Point<dim - 1> parameters;
                       for (unsigned int d = 0; d < dim - 1; ++d)
                         parameters[d] = center[d] + step * index[d];
                       parameters = patch.nearest_needed(parameters);
                       if (const double value = function(parameters); value < smallest)
                         std::tie(smallest, best) = std::pair(value, parameters);
                     });
      return smallest < before;
    };

    try_around(Point<dim - 1>(), 1. / n_samples, 0, n_samples + 1);
    for (double step = 0.5 / n_samples; step > resolution; step /= 2)
      for (int move = 0; move < 8 && try_around(best, step, -1, 2); ++move)
      {
      }
    return smallest;
  }

  /// The smallest value that a smooth function of position takes on the surface of a shape.
  template <int dim, typename Function>
  double minimum_on_surface(const ClosedShape<dim> &shape, const Function &function)
  {
    double smallest = std::numeric_limits<double>::infinity();
    for (const auto &patch : shape.patches())
      smallest = std::min(smallest, minimum_on_patch(*patch, [&](const Point<dim - 1> &parameters)
                                                     { return function(patch->position(parameters, 0)); }));
    return smallest;
  }
}
