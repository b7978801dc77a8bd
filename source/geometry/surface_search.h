#pragma once

#include <hime/geometry/shape.h>

#include "base/index_range.h"

#include <limits>

namespace hime::internal
{
  template <int dim>
  struct Minimum
  {
    double     value = std::numeric_limits<double>::infinity();
    Point<dim> place = {};
  };

  /// Calls `function(parameters)` at enough places to see each bend of the part of a patch that is needed.
  template <int dim, typename Function>
  void for_each_sample(const SurfacePatch<dim> &patch, const Function &function)
  {
    const int n_samples = patch.n_samples();
    for_each_index(filled<dim - 1>(n_samples + 1),
                   [&](const Index<dim - 1> &index)
                   {
                     Point<dim - 1> parameters;
                     for (unsigned int d = 0; d < dim - 1; ++d)
                       parameters[d] = 1. * index[d] / n_samples;
                     function(patch.nearest_needed(parameters));
                   });
  }

  /// Of a smooth function of a patch's parameters: a scan, then a pattern search from its best.
  template <int dim, typename Function>
  Minimum<dim - 1> minimum_on_patch(const SurfacePatch<dim> &patch, const Function &function,
                                    const double resolution = 1e-7)
  {
    Minimum<dim - 1> best;
    const auto       try_around = [&](const Point<dim - 1> center, const double step, const int begin, const int end)
    {
      const double before = best.value;
      for_each_index(filled<dim - 1>(begin), filled<dim - 1>(end),
                     [&](const Index<dim - 1> &index)
                     {
                       Point<dim - 1> parameters;
                       for (unsigned int d = 0; d < dim - 1; ++d)
                         parameters[d] = center[d] + step * index[d];
                       parameters = patch.nearest_needed(parameters);
                       if (const double value = function(parameters); value < best.value)
                         best = {value, parameters};
                     });
      return best.value < before;
    };

    const int n_samples = patch.n_samples();
    try_around(Point<dim - 1>(), 1. / n_samples, 0, n_samples + 1);
    for (double step = 0.5 / n_samples; step > resolution; step /= 2)
      for (int move = 0; move < 8 && try_around(best.place, step, -1, 2); ++move)
      {
      }
    return best;
  }

  /// Of a smooth function of position, at `offset` above the surface of a shape.
  template <int dim, typename Function>
  Minimum<dim> minimum_on_surface(const ClosedShape<dim> &shape, const double offset, const Function &function)
  {
    Minimum<dim> best;
    for (const auto &patch : shape.patches())
    {
      const auto found = minimum_on_patch(*patch, [&](const Point<dim - 1> &parameters)
                                          { return function(patch->position(parameters, offset)); });
      if (found.value < best.value)
        best = {found.value, patch->position(found.place, offset)};
    }
    return best;
  }
}
