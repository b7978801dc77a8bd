#pragma once

#include "base/lagrange.h"
#include "overset/roles.h"

namespace hime::internal
{
  /// A cube of discretization points, `order + 1` wide, within one tile and its halo.
  template <int dim>
  struct DonorStencil
  {
    unsigned int tile;

    /// Of its first point.
    int offset;

    /// Where the wanted point lies, in indices from the first point.
    Point<dim> place;
  };

  /// Finds the points from which to interpolate.
  template <int dim>
  class Donors
  {
  public:
    Donors(const Mesh<dim> &mesh, const Roles<dim> &roles);

    /// The most nearly centred stencil in a region, from the finest grid that has one. A grid does not donate to
    /// itself as `receiver`, but its periodic images do. `largest_shift` is how far off centre it may be.
    std::optional<DonorStencil<dim>> find(const Point<dim> &point, unsigned int region,
                                          std::optional<unsigned int> receiver      = std::nullopt,
                                          int                         largest_shift = 2) const;

    /// The weight of a point is the product of one from each direction.
    using Weights = std::array<std::array<double, max_stencil_width>, dim>;

    Weights weights(const DonorStencil<dim> &stencil) const
    {
      Weights result = {};
      for (unsigned int d = 0; d < dim; ++d)
        for (int i = 0; i < width; ++i)
          result[d][i] = lagrange_weight(i, width, stencil.place[d]);
      return result;
    }

    const int width;

  private:
    /// Whether the nearest point, which every stencil around `index` holds, is a discretization point.
    bool is_near_donor(unsigned int grid, const Point<dim> &index) const;

    /// The stencil around `index`, moved by `shift`, if all its points are discretization points.
    std::optional<DonorStencil<dim>> try_stencil(unsigned int grid, const Point<dim> &index,
                                                 const Index<dim> &shift) const;

    const Mesh<dim>  &mesh;
    const Roles<dim> &roles;
    /// For each region, the boxes of its grids.
    std::vector<BoxIndex<dim>> grid_indices;

    /// Away from the centred stencil, the shortest first.
    std::vector<Index<dim>> shifts;
  };
}
