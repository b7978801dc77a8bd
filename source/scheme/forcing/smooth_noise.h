#pragma once

#include "mesh/mesh.h"
#include "overset/roles.h"

#include <cstdint>

namespace hime::internal
{
  /// A random vector field in one material, which is white for all that is smooth: its integral with a function φ has
  /// the variance ∫φ², however thin the material is.
  ///
  /// Noise that differed from point to point would differ on grids that overlap, and the interfaces would turn its
  /// shortest waves into light. So it belongs to a lattice of its own. Each node has a window times a random linear
  /// function, and the windows add up to 1. The covariance of the coefficients is the inverse of the Gram matrix of
  /// those functions, with the window as the weight.
  template <int dim>
  class SmoothNoise
  {
  public:
    /// All processes make it together. The nodes lie about `spacing` apart, and `volumes` are the volume_weights().
    SmoothNoise(const Mesh<dim> &mesh, const Roles<dim> &roles, const GridFunction &volumes, MaterialId material,
                double spacing);

    /// Each key stands for a field, which is the same on any processes. This sums those from `first_key` on.
    void draw(std::uint64_t first_key, const std::vector<double> &weights);

    /// Calls `use(offset, value)` for the discretization points of a tile.
    template <typename Function>
    void for_each_value(const unsigned int tile, const Function &use) const
    {
      for (const Place &place : places[tile])
      {
        Vector3 value;
        for_each_node(place,
                      [&](const std::size_t node, const double window, const Terms &terms)
                      {
                        for (unsigned int axis = 0; axis < 3; ++axis)
                          value[axis] += window * (coefficients[node][axis] * terms);
                      });
        use(place.offset, value);
      }
    }

  private:
    /// The coordinates from a node, and then 1.
    using Terms = Tensor<1, dim + 1>;

    /// Where a point lies in the lattice.
    struct Place
    {
      int offset;

      /// For each axis: the node below it, its distance from that in cells, and the window of the node above.
      std::array<int, dim>   node;
      std::array<float, dim> distance, window;
    };

    /// Calls `use(node, window, terms)` for the nodes around a place.
    template <typename Function>
    void for_each_node(const Place &place, const Function &use) const
    {
      for (unsigned int corner = 0; corner < 1U << dim; ++corner)
      {
        std::size_t node   = 0;
        double      window = 1;
        Terms       terms;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const int side = static_cast<int>(corner >> d) & 1, index = place.node[d] + side;
          node = node * n_nodes[d] + (index == n_nodes[d] ? 0 : index);
          window *= side == 1 ? place.window[d] : 1 - static_cast<double>(place.window[d]);
          terms[d] = static_cast<double>(place.distance[d]) - side;
        }
        terms[dim] = 1;
        use(node, window, terms);
      }
    }

    /// There is none for a point far beyond the domain.
    std::optional<Place> place_of(const Domain<dim> &domain, const Point<dim> &point, int offset) const;

    /// Between periodic sides the last node is followed by the first. Else there is one more beyond each side.
    std::array<int, dim>    n_nodes = {};
    std::array<double, dim> steps   = {};

    /// For each tile.
    std::vector<std::vector<Place>> places;

    /// The nodes that this process needs, each with the matrix that gives independent numbers that covariance.
    std::vector<std::pair<std::size_t, Tensor<2, dim + 1>>> mixers;

    /// For each node and component.
    std::vector<std::array<Terms, 3>> coefficients;
  };

  /// Scrambles a number into another, as the generator SplitMix64 does.
  inline std::uint64_t scrambled(std::uint64_t number)
  {
    number += 0x9e3779b97f4a7c15;
    number = (number ^ (number >> 30)) * 0xbf58476d1ce4e5b9;
    number = (number ^ (number >> 27)) * 0x94d049bb133111eb;
    return number ^ (number >> 31);
  }
}
