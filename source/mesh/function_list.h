#pragma once

#include <hime/mesh/grid_function.h>

#include <boost/container/static_vector.hpp>

namespace hime::internal
{
  /// The arrays of a function in a material are its components, and then those of any imaginary part.
  inline unsigned int n_arrays(const GridFunction &function, const MaterialId material)
  {
    return (function.is_complex() ? 2 : 1) * function.n_components(material);
  }

  inline double *array_of(const GridFunction &function, const MaterialId material, const unsigned int array)
  {
    const unsigned int n = function.n_components(material);
    return array < n ? function.in(material)[array] : function.imaginary_in(material)[array - n];
  }

  /// A grid function that is exchanged or interpolated.
  struct Operand
  {
    unsigned int n_components(const MaterialId material) const
    {
      const unsigned int all = materials == nullptr || (*materials)[material] ? function->n_components(material) : 0;
      return sums_to > 0 ? std::min(all, sums_to) : all;
    }

    unsigned int n_arrays(const MaterialId material) const
    {
      return (function->is_complex() ? 2 : 1) * n_components(material);
    }

    GridFunction *function;

    /// For interpolation alone: the materials in which it takes part, if not all, and a function to subtract.
    const std::vector<bool> *materials = nullptr;
    const GridFunction      *before    = nullptr;

    /// Likewise, unless it is zero: the function is real, and consists of vectors with this many components, of which
    /// only the sum is needed. A receiver gets that as the first vector, and zeros for the others.
    unsigned int sums_to = 0;
  };

  /// Grid functions whose values travel in one message.
  using FunctionList = boost::container::static_vector<Operand, 3>;

  /// Their number of arrays together, as a function of the material.
  inline auto components_of(const FunctionList &functions)
  {
    return [&functions](const MaterialId material)
    {
      unsigned int sum = 0;
      for (const Operand &operand : functions)
        sum += operand.n_arrays(material);
      return sum;
    };
  }
}
