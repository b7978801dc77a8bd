#pragma once

// Centred differences with respect to the indices of a grid, at the points from `u` on.

#include "base/simd/simd.h"
#include "mesh/stencil_geometry.h"

namespace hime::internal
{
  /// The first derivative of whatever `value(offset)` yields.
  template <int order, typename Function>
  HIME_INLINE auto centered_difference(const Function &value, const std::ptrdiff_t s)
  {
    if constexpr (order == 2)
      return 0.5 * (value(s) - value(-s));
    else
      return 2. / 3 * (value(s) - value(-s)) - 1. / 12 * (value(2 * s) - value(-2 * s));
  }

  template <int order, typename Number>
  HIME_INLINE Number first_derivative(const double *u, const std::ptrdiff_t s)
  {
    return centered_difference<order>([u](const std::ptrdiff_t j) { return load<Number>(u + j); }, s);
  }

  template <int order, typename Number>
  HIME_INLINE Number second_derivative(const double *u, const std::ptrdiff_t s)
  {
    const auto pair = [u](const std::ptrdiff_t j) { return load<Number>(u + j) + load<Number>(u - j); };
    if constexpr (order == 2)
      return pair(s) - 2. * load<Number>(u);
    else
      return 4. / 3 * pair(s) - 1. / 12 * pair(2 * s) - 2.5 * load<Number>(u);
  }

  template <int order, typename Number>
  HIME_INLINE Number mixed_derivative(const double *u, const std::ptrdiff_t s, const std::ptrdiff_t t)
  {
    return centered_difference<order>([=](const std::ptrdiff_t j) { return first_derivative<order, Number>(u + j, t); },
                                      s);
  }

  /// How far ahead a sweep asks for what it reads for the first time. Whole rows, since a row is like the one before.
  template <int dim>
  HIME_INLINE std::ptrdiff_t distance_to_fetch(const StencilGeometry<dim> &geometry)
  {
    return (dim == 3 ? 3 : 1) * geometry.strides[1];
  }

  /// In 3D, the planes that a stencil reaches have left the cache since the last one was swept.
  template <int reach, int dim>
  HIME_INLINE void fetch_planes_ahead(const double *u, const std::array<int, dim> &strides)
  {
    if constexpr (dim == 3)
    {
      fetch_ahead(u + reach * strides[1]);
      for (std::ptrdiff_t j = 1; j <= reach; ++j)
      {
        fetch_ahead(u + j * strides[2]);
        fetch_ahead(u - j * strides[2]);
      }
    }
  }

  /// c²Δ on a Cartesian grid, which needs no metrics.
  template <typename NumberType, int dim>
  class CartesianLaplacian
  {
  public:
    using Number = NumberType;

    CartesianLaplacian(const StencilGeometry<dim> &geometry, const double speed_squared)
      : strides(geometry.strides)
    {
      for (int k = 0; k < dim; ++k)
        weights[k] = speed_squared * geometry.inverse_spacing[k] * geometry.inverse_spacing[k];
    }

    HIME_INLINE std::ptrdiff_t stride(const int k) const { return k == 0 ? 1 : strides[k]; }

    template <int order>
    HIME_INLINE Number apply(const double *u, const int i) const
    {
      fetch_planes_ahead<order / 2, dim>(u + i, strides);
      Number sum = weights[0] * second_derivative<order, Number>(u + i, 1);
      for (int k = 1; k < dim; ++k)
        sum += weights[k] * second_derivative<order, Number>(u + i, strides[k]);
      return sum;
    }

    HIME_INLINE void fetch_metrics(const std::ptrdiff_t /*i*/) const {}

  private:
    std::array<int, dim>    strides;
    std::array<Number, dim> weights;
  };

  /// c²Δ on any smooth grid.
  template <typename NumberType, int dim>
  class CurvilinearLaplacian
  {
  public:
    using Number = NumberType;

    CurvilinearLaplacian(const StencilGeometry<dim> &geometry, const double speed_squared)
      : geometry(geometry)
      , speed_squared(speed_squared)
      , last_diagonal(geometry.inverse_spacing[dim - 1] * geometry.inverse_spacing[dim - 1])
    {
    }

    HIME_INLINE std::ptrdiff_t stride(const int k) const { return k == 0 ? 1 : geometry.strides[k]; }

    template <int order>
    HIME_INLINE Number apply(const double *u, const int i) const
    {
      if (geometry.is_stretched())
        fetch_planes_ahead<order / 2, dim>(u + i, geometry.strides);
      Number sum = 0.;
      for (int k = 0; k < dim; ++k)
      {
        sum += (k == dim - 1 && !geometry.is_stretched() ? last_diagonal : load<Number>(geometry.diagonal[k] + i)) *
               second_derivative<order, Number>(u + i, stride(k));
        sum += load<Number>(geometry.drift[k] + i) * first_derivative<order, Number>(u + i, stride(k));
      }
      if (dim == 3 && geometry.mixed != nullptr)
        sum += load<Number>(geometry.mixed + i) * mixed_derivative<order, Number>(u + i, 1, stride(1));
      return speed_squared * sum;
    }

    HIME_INLINE void fetch_metrics(const std::ptrdiff_t i) const
    {
      for (int k = 0; k < dim; ++k)
      {
        fetch_ahead(geometry.drift[k], i);
        if (const auto *const other = k < dim - 1 || geometry.is_stretched() ? geometry.diagonal[k] : geometry.mixed)
          fetch_ahead(other, i);
      }
    }

  private:
    StencilGeometry<dim> geometry;
    Number               speed_squared, last_diagonal;
  };
}
