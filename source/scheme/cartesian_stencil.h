#pragma once

#include "base/index_range.h"
#include "mesh/component_grid.h"

#include <map>

namespace hime::internal
{
  /// A difference operator with constant weights on a Cartesian grid, spelt out for use at set-up.
  template <int dim>
  struct CartesianStencil
  {
    /// The weights are centred on the point.
    static CartesianStencil along(const unsigned int direction, const std::vector<double> &weights)
    {
      CartesianStencil stencil;
      for (std::size_t i = 0; i < weights.size(); ++i)
      {
        Index<dim> step       = {};
        step[direction]       = static_cast<int>(i) - static_cast<int>(weights.size() / 2);
        stencil.weights[step] = weights[i];
      }
      return stencil;
    }

    static std::vector<double> first_difference(const unsigned int order)
    {
      return order == 2 ? std::vector<double>{-0.5, 0, 0.5}
                        : std::vector<double>{1. / 12, -2. / 3, 0, 2. / 3, -1. / 12};
    }

    /// The second derivative in two directions of the grid, which may be the same.
    static CartesianStencil second_derivative(const ComponentGrid<dim> &grid, const unsigned int k,
                                              const unsigned int l, const unsigned int order)
    {
      using Weights        = std::vector<double>;
      const Weights first  = first_difference(order),
                    second = order == 2 ? Weights{1, -2, 1} : Weights{-1. / 12, 4. / 3, -2.5, 4. / 3, -1. / 12};
      return (k == l ? along(k, second) : along(k, first) * along(l, first)) *
             (1 / (grid.cartesian_step(k) * grid.cartesian_step(l)));
    }

    static CartesianStencil laplacian(const ComponentGrid<dim> &grid, const unsigned int order)
    {
      CartesianStencil sum;
      for (unsigned int k = 0; k < dim; ++k)
        sum = sum + second_derivative(grid, k, k, order);
      return sum;
    }

    /// What a step in a plain dielectric takes for the Laplacian: E_next - 2 E + E_before is (c dt)² times this of E.
    static CartesianStencil of_step(const ComponentGrid<dim> &grid, const unsigned int order, const double c_dt)
    {
      const CartesianStencil narrow = laplacian(grid, 2);
      return order == 2 ? narrow : laplacian(grid, 4) + narrow * narrow * (c_dt * c_dt / 12);
    }

    CartesianStencil operator+(CartesianStencil other) const
    {
      for (const auto &[step, weight] : weights)
        other.weights[step] += weight;
      return other;
    }

    CartesianStencil operator*(const double factor) const
    {
      CartesianStencil product = *this;
      for (auto &[step, weight] : product.weights)
        weight *= factor;
      return product;
    }

    /// One after the other.
    CartesianStencil operator*(const CartesianStencil &other) const
    {
      CartesianStencil product;
      for (const auto &[step, weight] : weights)
        for (const auto &[other_step, other_weight] : other.weights)
          product.weights[plus(step, other_step)] += weight * other_weight;
      return product;
    }

    std::map<Index<dim>, double> weights;
  };
}
