#include "scheme/time_step.h"
#include "scheme/von_neumann.h"

namespace hime::internal
{
  template <int dim>
  std::vector<Tensor<1, dim>> inverse_spacings(const Mesh<dim> &mesh, const Roles<dim> &roles)
  {
    std::vector<Tensor<1, dim>> largest(mesh.grids.size());
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
    {
      const StencilGeometry<dim> &geometry = mesh.metrics[t].geometry;
      Tensor<1, dim>             &own      = largest[mesh.tiles[t].grid];
      for (unsigned int k = 0; k < dim; ++k)
        if (geometry.is_cartesian())
          own[k] = geometry.inverse_spacing[k];
        else
          for (const Run &run : roles.runs[t].updated)
          {
            const double *a = geometry.diagonal[k] + run.begin;
            own[k]          = std::max(own[k], std::sqrt(*std::max_element(a, a + run.count)));
          }
    }
    return largest;
  }

  template <int dim>
  double stable_time_step(const Mesh<dim> &mesh, const std::vector<Tensor<1, dim>> &inverse_spacings,
                          const Materials &materials, const Magnitudes &magnitudes)
  {
    std::vector<double> crossing_rates(materials.size());
    for (unsigned int g = 0; g < mesh.grids.size(); ++g)
    {
      const MaterialId m = mesh.regions.materials[mesh.grids[g].region];
      crossing_rates[m]  = std::max(crossing_rates[m], materials[m]->speed() * inverse_spacings[g].norm());
    }
    const double grid_limit = courant_number / *std::max_element(crossing_rates.begin(), crossing_rates.end());

    const auto suits_all = [&](const double size)
    {
      for (MaterialId m = 0; m < materials.size(); ++m)
        if (crossing_rates[m] > 0 && !materials[m]->is_plain() &&
            !is_stable(*materials[m], {size, mesh.discretization.order}, crossing_rates[m], magnitudes.field,
                       magnitudes.populations[m]))
          return false;
      return true;
    };
    if (suits_all(grid_limit))
      return grid_limit;

    constexpr double reduction = 0.95, smallest = 1e-5;
    for (double size = reduction * grid_limit; size > smallest * grid_limit; size *= reduction)
      if (suits_all(size))
        return reduction * size;
    throw Error("Materials: one is so stiff that it needs a time step below ", smallest * grid_limit,
                ". Are its coefficients in units in which c = 1?");
  }

  template <int dim>
  Dissipation<dim> dissipation(const Mesh<dim> &mesh, const Tile<dim> &tile, const Tensor<1, dim> &inverse_spacing,
                               const double speed)
  {
    using Weights = typename Dissipation<dim>::Weights;

    const unsigned int        order = mesh.discretization.order;
    const std::vector<double> flux =
      order == 2 ? std::vector<double>{-1, 3, -3, 1} : std::vector<double>{-1, 5, -10, 10, -5, 1};
    const int    reach = static_cast<int>(order) / 2 + 1;
    const double nu    = largest_dissipation(order) / (std::pow(4, reach) * std::sqrt(dim) * courant_number);

    // The points that may be read are `below` and `above` away at most.
    const auto weights = [&](const unsigned int k, const int below, const int above)
    {
      Weights result = {};
      for (const int first : {-reach, 1 - reach})
        if (first >= -below && first + 2 * reach - 1 <= above)
          for (int j = 0; j < 2 * reach; ++j)
            result[result.size() / 2 + first + j] +=
              (first == -reach ? -1 : 1) * (order == 2 ? -1 : 1) * nu * speed * inverse_spacing[k] * flux[j];
      return result;
    };

    Dissipation<dim> result;
    for (unsigned int k = 0; k < dim - 1; ++k)
      result.along[k] = weights(k, reach, reach);

    const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
    for (int line = tile.first[dim - 1]; line < tile.first[dim - 1] + tile.size[dim - 1]; ++line)
      result.across.push_back(
        weights(dim - 1, grid.has_face(0) ? line : reach, grid.has_face(1) ? grid.size[dim - 1] - 1 - line : reach));
    return result;
  }

  template std::vector<Tensor<1, 2>> inverse_spacings(const Mesh<2> &, const Roles<2> &);
  template std::vector<Tensor<1, 3>> inverse_spacings(const Mesh<3> &, const Roles<3> &);
  template double         stable_time_step(const Mesh<2> &, const std::vector<Tensor<1, 2>> &, const Materials &,
                                           const Magnitudes &);
  template double         stable_time_step(const Mesh<3> &, const std::vector<Tensor<1, 3>> &, const Materials &,
                                           const Magnitudes &);
  template Dissipation<2> dissipation(const Mesh<2> &, const Tile<2> &, const Tensor<1, 2> &, double);
  template Dissipation<3> dissipation(const Mesh<3> &, const Tile<3> &, const Tensor<1, 3> &, double);
}
