#pragma once

// The divergence of a vector Q, and the gradient of that. With J the volume of a cell, both come from differences of
// the fluxes q_k = J ∇r_k · Q, since J ∇·Q is the sum of ∂_k q_k.
//
// The second differences are those of the Laplacian, and the mixed ones are products of first differences. So the
// eigenvalues of -∇∇· lie between zero and those of -Δ, without which a medium would not be passive.

#include "base/simd/simd_vector.h"
#include "scheme/kernels/differences.h"

namespace hime::internal
{
  /// J ∇·Q, and its derivative in each direction of the grid.
  template <typename Number, int dim>
  struct Outflow
  {
    Number                  value;
    SimdVector<Number, dim> slopes;
  };

  template <typename Number, int dim>
  class FluxDifferences
  {
  public:
    using Vector = SimdVector<Number, dim>;

    explicit FluxDifferences(const StencilGeometry<dim> &geometry)
      : strides(geometry.strides)
    {
    }

    /// The first differences from which those that mix with direction 0 follow: the sum of ∂_k q_k over the other
    /// directions, and then ∂_l q_0 for each of them.
    template <int order>
    HIME_INLINE Vector across(const Components &flux, const std::ptrdiff_t i) const
    {
      return Vector::from([&](const int l) __attribute__((always_inline)) {
        if (l > 0)
          return first_derivative<order, Number>(flux[0] + i, strides[l]);
        Number sum = first_derivative<order, Number>(flux[1] + i, strides[1]);
        if constexpr (dim == 3)
          sum += first_derivative<order, Number>(flux[2] + i, strides[2]);
        return sum;
      });
    }

    template <int order>
    HIME_INLINE Outflow<Number, dim> find(const Components &flux, const int i) const
    {
      return combine<order>(
        flux, i, [&](const std::ptrdiff_t j) __attribute__((always_inline)) { return across<order>(flux, j); });
    }

    /// The same with fewer loads, where `rows` holds across() of the neighbours in the row.
    template <int order>
    HIME_INLINE Outflow<Number, dim> find(const Components &flux, const Components &rows, const int i) const
    {
      return combine<order>(
        flux, i, [&](const std::ptrdiff_t j) __attribute__((always_inline)) { return Vector::load(rows, j); });
    }

  private:
    template <int order, typename Function>
    HIME_INLINE Outflow<Number, dim> combine(const Components &flux, const int i, const Function &across_at) const
    {
      for (int l = 0; l < dim; ++l)
        fetch_planes_ahead<order / 2, dim>(flux[l] + i, strides);
      Vector slopes = centered_difference<order>(
        [&](const std::ptrdiff_t j) __attribute__((always_inline)) { return across_at(i + j); }, 1);
      slopes += Vector::from([&](const int l) __attribute__((always_inline)) {
        Number sum = second_derivative<order, Number>(flux[l] + i, l == 0 ? 1 : strides[l]);
        if (dim == 3 && l > 0)
          sum += mixed_derivative<order, Number>(flux[3 - l] + i, strides[1], strides[dim - 1]);
        return sum;
      });
      return {first_derivative<order, Number>(flux[0] + i, 1) + across_at(i)[0], slopes};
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

    CartesianGradDiv(const StencilGeometry<dim> &geometry, const Span /*span*/)
      : rates(geometry.inverse_spacing)
    {
    }

    HIME_INLINE Vector flux(const Vector &Q, const int /*i*/) const
    {
      return Vector::from([&](const int k) { return rates[k] * Q[(k + 1) % dim]; });
    }

    HIME_INLINE Number divergence(const Outflow<Number, dim> &outflow, const int /*i*/) const { return outflow.value; }

    HIME_INLINE Vector apply(const Outflow<Number, dim> &outflow, const int /*i*/) const
    {
      return Vector::from([&](const int axis)
                          { return rates[(axis + dim - 1) % dim] * outflow.slopes[(axis + dim - 1) % dim]; });
    }

  private:
    std::array<double, dim> rates;
  };

  /// The same in a stretched absorber, where 1/J is the product of the |∇r_k|.
  template <typename NumberType, int dim>
  class StretchedGradDiv
  {
  public:
    using Number = NumberType;
    using Vector = SimdVector<Number, dim>;

    explicit StretchedGradDiv(const StencilGeometry<dim> &geometry)
      : rates(geometry.rates)
      , drift(geometry.drift)
    {
    }

    HIME_INLINE Vector flux(const Vector &Q, const int i) const
    {
      const Number volume = 1. / density(i);
      return Vector::from([&](const int k) { return volume * load<Number>(rates[k] + i) * Q[(k + 1) % dim]; });
    }

    HIME_INLINE Number divergence(const Outflow<Number, dim> &outflow, const int i) const
    {
      return density(i) * outflow.value;
    }

    HIME_INLINE Vector apply(const Outflow<Number, dim> &outflow, const int i) const
    {
      return density(i) * Vector::from(
                            [&](const int axis)
                            {
                              const int    k    = (axis + dim - 1) % dim;
                              const Number rate = load<Number>(rates[k] + i);
                              return rate * outflow.slopes[k] + load<Number>(drift[k] + i) / rate * outflow.value;
                            });
    }

  private:
    HIME_INLINE Number density(const int i) const
    {
      Number product = load<Number>(rates[0] + i);
      for (int k = 1; k < dim; ++k)
        product *= load<Number>(rates[k] + i);
      return product;
    }

    std::array<typename StencilGeometry<dim>::Coefficient *, dim> rates, drift;
  };

  /// On one line of a fitted grid.
  template <typename NumberType, int dim>
  class CurvilinearGradDiv
  {
  public:
    using Number = NumberType;
    using Vector = SimdVector<Number, dim>;

    CurvilinearGradDiv(const StencilGeometry<dim> &geometry, const Span span)
      : frames(geometry.frames)
      , start(frames.start + span.line * geometry.strides[dim - 1])
      , line(static_cast<double>(span.line))
    {
    }

    HIME_INLINE Vector flux(const Vector &Q, const int i) const
    {
      return Vector::from([&](const int k) __attribute__((always_inline)) { return dot(area(k, i), Q); });
    }

    HIME_INLINE Number divergence(const Outflow<Number, dim> &outflow, const int i) const
    {
      return outflow.value / value(frames.volume, 0, i);
    }

    HIME_INLINE Vector apply(const Outflow<Number, dim> &outflow, const int i) const
    {
      const Number inverse = 1. / value(frames.volume, 0, i), divergence = inverse * outflow.value;

      Vector sum = Vector::zero();
#pragma GCC unroll 3
      for (int l = 0; l < dim; ++l)
        sum += (outflow.slopes[l] - divergence * value(frames.volume, 1 + l, i)) * area(l, i);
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

    Frames<dim> frames;
    int         start;
    Number      line;
  };
}
