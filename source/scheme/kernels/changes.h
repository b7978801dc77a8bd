#pragma once

#include "scheme/kernels/differences.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Takes the change of one component of E in the last step, on which the dissipation acts. It keeps just ahead of the
  /// update, which overwrites what the changes come from.
  template <typename Number, int order, int dim>
  class Changes
  {
  public:
    Changes(const TileState<dim> &tile, const std::vector<Span> &spans, const unsigned int c, double *const values)
      : values(values)
      , E(tile.fields.E[c])
      , E_before(tile.fields.E_before[c])
      , reach((order / 2 + 1) * tile.geometry.strides[dim - 1])
      , next(spans.data())
      , last(spans.data() + spans.size())
    {
    }

    /// All that the update of a span reads.
    HIME_INLINE void take_for(const Span &span)
    {
      for (; next != last && next->begin < span.begin + span.count + reach; ++next)
      {
        // The spans may be scattered, so the list tells what comes next.
        constexpr std::ptrdiff_t spans_ahead = 4;
        const Span               later       = next[std::min(spans_ahead, last - 1 - next)];
        for (int i = later.begin & -max_simd_width; i < later.begin + later.count; i += max_simd_width)
          for (const double *const array : {E, E_before, static_cast<const double *>(values)})
            fetch_ahead(array, i);

        for (int i = aligned<Number>(next->begin), end = next->begin + next->count; i < end; i += width<Number>)
          store_at(values + i, load<Number>(E + i) - load<Number>(E_before + i));
      }
    }

  private:
    double *const       values;
    const double *const E, *const E_before;
    const int   reach;
    const Span *next, *const last;
  };

  /// Calls `sweep(order, c)` for each component, with the order as a constant, and returns the sum of the results.
  template <int dim, typename Function>
  double sum_over_components(const TileState<dim> &tile, const Function &sweep)
  {
    double sum = 0;
    for (unsigned int c = 0; c < tile.fields.n_components; ++c)
      sum +=
        tile.step.order == 2 ? sweep(std::integral_constant<int, 2>(), c) : sweep(std::integral_constant<int, 4>(), c);
    return sum;
  }
}
