#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <array>

namespace hime
{
  using dealii::Point;
  using dealii::Tensor;

  /// A value of E or P. They have three components in 2D too.
  using Vector3 = Tensor<1, 3>;

  /// The position of a point in a structured grid.
  template <int dim>
  using Index = std::array<int, dim>;

  /// The place of a material in the list of a run's materials.
  using MaterialId = unsigned int;

  /// A material that is in no list: it holds no field, and tangential E vanishes on its surface.
  constexpr MaterialId perfect_conductor = -1;
}
