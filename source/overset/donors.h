#pragma once

#include "base/lagrange.h"
#include "overset/roles.h"

#include <numeric>

namespace hime::internal
{
  /// A cube of discretization points, `order + 1` wide, within one tile and its halo. Or else the Gauss points of
  /// a cell of a patch.
  template <int dim>
  struct DonorStencil
  {
    unsigned int tile;

    /// Of its first point.
    int offset;

    /// Where the wanted point lies, in indices from the first point, or on the unit cell.
    Point<dim> place;

    /// The index or unit coordinate by which the derivative is wanted, in place of the value.
    int derivative = -1;

    /// How the wanted value follows from the interpolated one.
    Image image = {};
  };

  /// Finds the points from which to interpolate.
  template <int dim>
  class Donors
  {
  public:
    Donors(const Mesh<dim> &mesh, const Roles<dim> &roles);

    /// The most nearly centred stencil in a region, from the finest grid that has one. A grid does not donate to
    /// itself as `receiver`, but its images in mirrors and in other periods do. `largest_shift` is how far off centre
    /// it may be.
    std::optional<DonorStencil<dim>> find(const Point<dim> &point, unsigned int region,
                                          std::optional<unsigned int> receiver      = std::nullopt,
                                          int                         largest_shift = 2) const;

    /// The same without the patches, to which find() turns where no grid has a stencil.
    std::optional<DonorStencil<dim>> find_on_grids(const Point<dim> &point, unsigned int region,
                                                   std::optional<unsigned int> receiver      = std::nullopt,
                                                   int                         largest_shift = 2) const;

    /// The weight of a point is the product of one from each direction.
    using Weights = std::array<NodalBasis::Values, dim>;

    Weights weights(const DonorStencil<dim> &stencil) const;

    /// At the wanted point. Row i holds the derivatives of the indices, or of the unit coordinates, along axis i.
    Tensor<2, dim> index_gradients(const DonorStencil<dim> &stencil) const;

    int width_on(const Tile<dim> &tile) const { return tile.patch ? tile.size[0] : width; }

    /// That of the stencils on grids.
    const int width;

  private:
    /// The region that fills the image of another in some mirrors.
    unsigned int image_of(unsigned int region, const Image &image) const;

    /// Whether the nearest point, which every stencil around `index` holds, is a discretization point.
    bool is_near_donor(unsigned int grid, const Point<dim> &index) const;

    /// The stencil around `index`, moved by `shift`, if all its points are discretization points.
    std::optional<DonorStencil<dim>> try_stencil(unsigned int grid, const Point<dim> &index,
                                                 const Index<dim> &shift) const;

    const Mesh<dim>  &mesh;
    const Roles<dim> &roles;
    /// For each region, the boxes of its grids.
    std::vector<BoxIndex<dim>> grid_indices;

    /// For the axis of each mirror, the image of each region.
    std::array<std::vector<unsigned int>, dim> mirrored_regions;

    /// Away from the centred stencil, the shortest first.
    std::vector<Index<dim>> shifts;
  };

  /// The weighted sum of the values of a stencil. Each place along a row has a sum of its own, so that no addition
  /// waits for the one before. An even width is that of a cell of a patch, whose lanes lie between its points.
  template <int dim, int width, typename Weights, typename Strides>
  double contract(const double *const values, const Weights &weights, const Strides &strides)
  {
    std::array<double, width> sums = {};
    for (int k = 0; k < (dim == 3 ? width : 1); ++k)
      for (int j = 0; j < width; ++j)
      {
        const double        factor = weights[1][j] * (dim == 3 ? weights[dim - 1][k] : 1);
        const double *const row    = values + j * strides[1] + k * strides[dim - 1];
#pragma GCC unroll 6
        for (int i = 0; i < width; ++i)
          sums[i] += factor * row[width % 2 == 0 ? i * max_simd_width : i];
      }
    return std::inner_product(sums.begin(), sums.end(), weights[0].begin(), 0.);
  }

  /// The same for the width of a cell of a patch, or of a stencil of order 4 or 2.
  template <int dim, typename Weights, typename Strides>
  double contract(const double *const values, const Weights &weights, const Strides &strides, const int width)
  {
    if (width == patch_width)
      return contract<dim, patch_width>(values, weights, strides);
    if (width == swept_width)
      return contract<dim, swept_width>(values, weights, strides);
    return width == 5 ? contract<dim, 5>(values, weights, strides) : contract<dim, 3>(values, weights, strides);
  }
}
