#pragma once

#include "base/simd/simd.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// The dissipation along one span.
  template <typename Number, int order, int dim>
  class Damping
  {
  public:
    static constexpr int reach = order / 2 + 1;

    Damping(const TileState<dim> &tile, const Span span)
      : along(tile.dissipation.along)
      , across(tile.dissipation.across[span.line])
      , strides(tile.geometry.strides)
      , own(across[middle])
    {
      for (const auto &weights : along)
        own += weights[middle];
    }

    /// At the points from `rate` on.
    HIME_INLINE Number operator()(const double *const rate) const
    {
      Number sum = own * load<Number>(rate), normal = 0.;
      for (std::ptrdiff_t j = 1; j <= reach; ++j)
      {
        for (int k = 0; k < dim - 1; ++k)
        {
          const std::ptrdiff_t s = k == 0 ? j : j * strides[k];
          sum += along[k][middle + j] * (load<Number>(rate + s) + load<Number>(rate - s));
        }
        const std::ptrdiff_t s = j * strides[dim - 1];
        normal += across[middle + j] * load<Number>(rate + s) + across[middle - j] * load<Number>(rate - s);
      }
      return sum + normal;
    }

  private:
    static constexpr int middle = 3;
    using Weights               = typename Dissipation<dim>::Weights;

    std::array<Weights, dim - 1> along;
    Weights                      across;
    std::array<int, dim>         strides;
    double                       own;
  };
}
