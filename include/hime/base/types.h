#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <array>

namespace hime
{
  using dealii::Point;
  using dealii::Tensor;

  /// This holds a value of E or P, which have three components in 2D too.
  using Vector3 = Tensor<1, 3>;

  /// An Index is the position of a point in a structured grid.
  template <int dim>
  using Index = std::array<int, dim>;

  /// A MaterialId is the place of a material in the list of a run's materials.
  using MaterialId = unsigned int;

  /// The perfect conductor is in no list. It holds no field, and tangential E vanishes on its surface.
  constexpr MaterialId perfect_conductor = -1;
}
