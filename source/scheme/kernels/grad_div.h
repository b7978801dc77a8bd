#pragma once

// The divergence of a vector Q, and the gradient of that. With J the volume of a cell, both come from differences of
// the fluxes q_k = J ∇r_k · Q, since J ∇·Q is the sum of ∂_k q_k.
//
// The second differences are those of the Laplacian, and the mixed ones are products of first differences. So the
// eigenvalues of -∇∇· lie between zero and those of -Δ, without which a medium would not be passive.

#include "base/simd_vector.h"
#include "scheme/kernels/differences.h"

namespace hime::internal
{
  template <typename Number, int dim>
  class FluxDifferences
  {
  public:
    using Vector = SimdVector<Number, dim>;

    explicit FluxDifferences(const StencilGeometry<dim> &geometry)
      : strides(geometry.strides)
    {
    }

    /// J ∇·Q
    template <int order>
    HIME_INLINE Number outflow(const Components &flux, const int i) const
    {
      Number sum = first_derivative<order, Number>(flux[0] + i, 1);
      for (int k = 1; k < dim; ++k)
        sum += first_derivative<order, Number>(flux[k] + i, strides[k]);
      return sum;
    }

    /// Its derivative in each direction of the grid.
    template <int order>
    HIME_INLINE Vector slopes(const Components &flux, const int i) const
    {
      return Vector::from([&](const int l) __attribute__((always_inline)) {
        Number sum = second_derivative<order, Number>(flux[l] + i, stride(l));
#pragma GCC unroll 3
        for (int k = 0; k < dim; ++k)
          if (k != l)
            sum += mixed_derivative<order, Number>(flux[k] + i, stride(k), stride(l));
        return sum;
      });
    }

  private:
    HIME_INLINE std::ptrdiff_t stride(const int k) const
    {
      return k == 0 ? 1 : strides[k];
    }

    std::array<int, dim> strides;
  };

  /// Here J may be taken as one, and direction k runs along axis k + 1.
  template <typename NumberType, int dim>
  class CartesianGradDiv
  {
  public:
    using Number = NumberType;
    using Vector = SimdVector<Number, dim>;

    CartesianGradDiv(const StencilGeometry<dim> &geometry, const Run /*run*/)
      : differences(geometry)
      , rates(geometry.inverse_spacing)
    {
    }

    HIME_INLINE Vector flux(const Vector &Q, const int /*i*/) const
    {
      return Vector::from([&](const int k) { return rates[k] * Q[(k + 1) % dim]; });
    }

    template <int order>
    HIME_INLINE Number divergence(const Components &flux, const int i) const
    {
      return differences.template outflow<order>(flux, i);
    }

    template <int order>
    HIME_INLINE Vector apply(const Components &flux, const int i) const
    {
      const Vector slopes = differences.template slopes<order>(flux, i);
      return Vector::from([&](const int axis)
                          { return rates[(axis + dim - 1) % dim] * slopes[(axis + dim - 1) % dim]; });
    }

  private:
    FluxDifferences<Number, dim> differences;
    std::array<double, dim>      rates;
  };

  /// On one line of a fitted grid.
  template <typename NumberType, int dim>
  class CurvilinearGradDiv
  {
  public:
    using Number = NumberType;
    using Vector = SimdVector<Number, dim>;

    CurvilinearGradDiv(const StencilGeometry<dim> &geometry, const Run run)
      : differences(geometry)
      , frames(geometry.frames)
      , start(frames.start + run.line * geometry.strides[dim - 1])
      , line(static_cast<double>(run.line))
    {
    }

    HIME_INLINE Vector flux(const Vector &Q, const int i) const
    {
      return Vector::from([&](const int k) __attribute__((always_inline)) { return dot(area(k, i), Q); });
    }

    template <int order>
    HIME_INLINE Number divergence(const Components &flux, const int i) const
    {
      return differences.template outflow<order>(flux, i) / value(frames.volume, 0, i);
    }

    template <int order>
    HIME_INLINE Vector apply(const Components &flux, const int i) const
    {
      const Number inverse    = 1. / value(frames.volume, 0, i);
      const Number divergence = inverse * differences.template outflow<order>(flux, i);
      const Vector slopes     = differences.template slopes<order>(flux, i);

      Vector sum = Vector::zero();
#pragma GCC unroll 3
      for (int l = 0; l < dim; ++l)
        sum += (slopes[l] - divergence * value(frames.volume, 1 + l, i)) * area(l, i);
      return inverse * inverse * sum;
    }

  private:
    template <int degree>
    HIME_INLINE Number value(const LinePolynomials<degree> &polynomials, const int c, const int i) const
    {
      const auto coefficient = [&](const int j)
      { return load<Number>(polynomials.coefficients[c * (degree + 1) + j] + i - start); };
      Number sum = coefficient(degree);
      for (int j = degree - 1; j >= 0; --j)
        sum = sum * line + coefficient(j);
      return sum;
    }

    /// J ∇r_k
    HIME_INLINE Vector area(const int k, const int i) const
    {
      if (k < dim - 1)
        return Vector::from([&](const int axis) { return value(frames.areas, k * dim + axis, i); });
      return value(frames.volume, 0, i) * Vector::from([&](const int axis) { return value(frames.normal, axis, i); });
    }

    FluxDifferences<Number, dim> differences;
    Frames<dim>                  frames;
    int                          start;
    Number                       line;
  };
}
