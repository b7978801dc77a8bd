#pragma once

#include <hime/geometry/scene.h>

namespace hime::internal
{
  /// A stretch of x between two planar interfaces or ends of the domain.
  struct Stratum
  {
    double     from, to;
    MaterialId material;
  };

  /// Cuts the domain at the faces of its slabs. If x is periodic, the last stratum may reach around into the next
  /// period. Throws if slabs overlap or leave the domain.
  template <int dim>
  std::vector<Stratum> stratify(const Scene<dim> &scene, double tolerance);

  inline double total_thickness(const std::vector<Coating> &coatings)
  {
    double sum = 0;
    for (const Coating &coating : coatings)
      sum += coating.thickness;
    return sum;
  }
}
