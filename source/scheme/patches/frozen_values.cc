#include "scheme/patches/frozen_values.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// The fringes of the grids reach this many of their cells into a patch.
    constexpr double depth_of_fringes = 7;

    /// Replaces values at the Gauss points, which lie `stride` apart, by those of the nearest polynomial of a lower
    /// degree. The two agree at the lower Gauss points.
    void lower_degree(double *const values, const std::ptrdiff_t stride)
    {
      const NodalBasis  &own = NodalBasis::gauss(), &lower = NodalBasis::gauss(patch_degree);
      NodalBasis::Values kept = {};
      for (std::size_t k = 0; k < lower.points.size(); ++k)
      {
        const NodalBasis::Values weights = own.values(lower.points[k]);
        for (int i = 0; i < patch_width; ++i)
          kept[k] += weights[i] * values[i * stride];
      }
      for (int i = 0; i < patch_width; ++i)
        values[i * stride] = std::inner_product(kept.begin(), kept.end(), lower.values(own.points[i]).begin(), 0.);
    }

    /// A curl is a polynomial over the area that the map gives to the unit cell.
    void make_curl(const Patch<2> &patch, const Patch<2>::Cell &cell, double *const values)
    {
      constexpr std::ptrdiff_t              lanes = Patch<2>::lanes;
      std::array<double, Patch<2>::n_nodes> areas = {};
      for (int q = 0; q < patch.points_of_cell(); ++q)
        values[q * lanes] *= areas[q] = determinant(cell.tangents(patch.gauss_point(q).first));
      for (int row = 0; row < patch_width; ++row)
        lower_degree(values + lanes * row * patch_width, lanes);
      for (int column = 0; column < patch_width; ++column)
        lower_degree(values + lanes * column, lanes * patch_width);
      for (int q = 0; q < patch.points_of_cell(); ++q)
        values[q * lanes] /= areas[q];
    }
  }

  void remove_frozen_values(const Mesh<2> &mesh, Fields &fields)
  {
    if (fields.first_axis + fields.n_components < 3)
      return;
    for (const Patch<2> &patch : mesh.patches)
    {
      const double depth   = depth_of_fringes * patch.grid_spacing;
      const auto   is_read = [&](const Point<2> &node)
      { return patch.zone.height_above_core(Point<2>(depth, depth), node) > 0; };
      for (const Patch<2>::Cell &cell : patch.cells)
        if (const Tile<2> &tile = mesh.tiles[cell.tile];
            mesh.owns(tile) && std::any_of(cell.nodes.begin(), cell.nodes.end(), is_read))
          for (GridFunction *function : {&fields.E, &fields.E_before, &fields.P, &fields.P_before})
            for (unsigned int c = fields.n_components - 1; c < function->n_components(tile.material);
                 c += fields.n_components)
              make_curl(patch, cell, tile.part_of(*function)[c] + cell.offset);
    }
  }
}
