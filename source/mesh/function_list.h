#pragma once

#include <hime/mesh/grid_function.h>

#include <boost/container/static_vector.hpp>

namespace hime::internal
{
  /// A grid function that is exchanged or interpolated.
  struct Operand
  {
    unsigned int n_components(const MaterialId material) const
    {
      return materials == nullptr || (*materials)[material] ? function->n_components(material) : 0;
    }

    GridFunction *function;

    /// For interpolation alone: the materials in which it takes part, if not all, and a function to subtract.
    const std::vector<bool> *materials = nullptr;
    const GridFunction      *before    = nullptr;
  };

  /// Grid functions whose values travel in one message.
  using FunctionList = boost::container::static_vector<Operand, 3>;

  /// Their number of components together, as a function of the material.
  inline auto components_of(const FunctionList &functions)
  {
    return [&functions](const MaterialId material)
    {
      unsigned int sum = 0;
      for (const Operand &operand : functions)
        sum += operand.n_components(material);
      return sum;
    };
  }
}
