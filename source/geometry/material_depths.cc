#include <hime/geometry/slab.h>

#include "base/index_range.h"
#include "geometry/material_depths.h"

namespace hime::internal
{
  namespace
  {
    /// The longest side of a box around some points of its surface.
    template <int dim>
    double extent(const ClosedShape<dim> &shape)
    {
      constexpr int                        n = dim == 2 ? 32 : 6;
      std::array<std::vector<double>, dim> coordinates;
      for (const auto &patch : shape.patches())
        for_each_index(filled<dim - 1>(n + 1),
                       [&](const Index<dim - 1> &index)
                       {
                         Point<dim - 1> parameters;
                         for (unsigned int d = 0; d < dim - 1; ++d)
                           parameters[d] = 1. * index[d] / n;
                         const Point<dim> point = patch->position(parameters, 0);
                         for (unsigned int d = 0; d < dim; ++d)
                           coordinates[d].push_back(point[d]);
                       });

      double longest = 0;
      for (const std::vector<double> &values : coordinates)
        if (const auto [least, most] = std::minmax_element(values.begin(), values.end()); !values.empty())
          longest = std::max(longest, *most - *least);
      return longest;
    }
  }

  template <int dim>
  std::vector<double> material_depths(const Scene<dim> &scene, const std::size_t n_materials)
  {
    const double        diagonal = scene.domain.lower.distance(scene.domain.upper);
    std::vector<double> in_slabs(n_materials), in_others(n_materials);
    for (const Body<dim> &body : scene.bodies)
    {
      const auto *const slab   = dynamic_cast<const Slab<dim> *>(body.shape.get());
      const auto *const closed = dynamic_cast<const ClosedShape<dim> *>(body.shape.get());
      const auto        add    = [&](const MaterialId material, const double depth)
      {
        if (material != perfect_conductor && slab != nullptr)
          in_slabs[material] += depth;
        else if (material != perfect_conductor)
          in_others[material] = std::max(in_others[material], depth);
      };
      add(body.material, slab != nullptr ? slab->to - slab->from : (closed != nullptr ? extent(*closed) : diagonal));
      for (const Coating &coating : body.coatings)
        add(coating.material, 2 * coating.thickness);
    }

    std::vector<double> depths(n_materials);
    for (std::size_t m = 0; m < n_materials; ++m)
      depths[m] = m == scene.domain.material ? diagonal : std::min(diagonal, in_slabs[m] + in_others[m]);
    return depths;
  }

  template std::vector<double> material_depths(const Scene<2> &, std::size_t);
  template std::vector<double> material_depths(const Scene<3> &, std::size_t);
}
