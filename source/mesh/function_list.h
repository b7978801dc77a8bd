#pragma once

#include <hime/mesh/grid_function.h>

#include <boost/container/static_vector.hpp>

namespace hime::internal
{
  /// Grid functions whose values travel in one message.
  using FunctionList = boost::container::static_vector<GridFunction *, 3>;

  /// Their number of components together, as a function of the material.
  inline auto components_of(const FunctionList &functions)
  {
    return [&functions](const MaterialId material)
    {
      unsigned int sum = 0;
      for (const GridFunction *function : functions)
        sum += function->n_components(material);
      return sum;
    };
  }
}
