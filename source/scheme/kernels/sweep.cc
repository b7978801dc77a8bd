#include "scheme/kernels/damping.h"
#include "scheme/kernels/wave_terms.h"
#include "scheme/sweep.h"

namespace hime::internal
{
  namespace
  {
    template <typename Terms, int dim>
    HIME_INLINE void update(const Terms &terms, const TileState<dim> &tile, const unsigned int first, const Span span,
                            const bool is_damped)
    {
      using Number = typename Terms::Number;

      const Damping<Number, Terms::order, dim> damping(tile, span);
      const auto                               force = tile.uniform_force;

      // Where the sweep will soon read for the first time, and would otherwise wait for memory.
      const std::ptrdiff_t ahead = damping.reach * terms.laplacian.stride(dim - 1) + terms.ahead;

      const auto dissipation = [&](const unsigned int c, const int i) __attribute__((always_inline))
      {
        // In a material, the response does this.
        if (terms.medium.is_plain)
        {
          fetch_ahead(terms.fields.E[c] + i, ahead);
          fetch_ahead(terms.fields.E_before[c] + i, ahead);
        }
        if (is_damped)
          fetch_planes_ahead<Terms::order / 2 + 1, dim>(terms.damped(c) + i, tile.geometry.strides);
        return is_damped ? force[first + c] + damping(terms.damped(c) + i) : Number(force[first + c]);
      };

      const Span padded = span.from(aligned<Number>(span.begin));
      if (!terms.medium.is_plain)
      {
        const Drive &drive   = terms.work.drive;
        const int    skipped = span.begin - padded.begin;
        terms.template drive<Terms::order == 4>(padded, dissipation);
        terms.medium.response->advance(
          terms.fields.part(span.begin, span.count),
          {drive.F.from(skipped), drive.F_t.from(skipped), drive.F_tt.from(skipped), ahead});
        return;
      }

      const double dt  = terms.lag;
      const int    end = span.begin + span.count;
      for (unsigned int c = 0; c < terms.fields.n_components; ++c)
        for (int i = padded.begin; i < end; i += Terms::lanes)
        {
          Number second_difference = terms.F(c, i) + dissipation(c, i);
          if constexpr (Terms::order == 4)
            second_difference += dt * dt / 12 * terms.F_tt(c, i);
          const Number slope = load<Number>(terms.work.V[c] + i) + dt * second_difference;
          store_within(terms.fields.E_before[c], i, load<Number>(terms.fields.E[c] + i) + dt * slope, span.begin, end);
        }
    }

    /// V and W are made just ahead of the update, so that they are still in the cache when it reads them. That is also
    /// before it overwrites the values that they come from.
    template <typename Terms, int dim>
    __attribute__((noinline)) double sweep_with(const Terms &given, const TileState<dim> &tile,
                                                const unsigned int first)
    {
      using Number = typename Terms::Number;

      // A copy, which the compiler knows that no store can change.
      const Terms      terms   = given;
      const TileSpans &spans   = *tile.spans;
      auto             reached = spans.reached.begin(), near = spans.near.begin();
      const int        line   = tile.geometry.strides[dim - 1];
      const int        corner = line + (dim == 3 ? tile.geometry.strides[1] : 0) + 1;

      Number squares   = 0.;
      int    predicted = 0;
      for (std::size_t r = 0; r < (tile.bulk != nullptr ? tile.bulk->pieces.size() : spans.updated.size()); ++r)
      {
        const auto [span, is_damped] =
          tile.bulk != nullptr ? tile.bulk->pieces[r] : BulkSpans::Piece{spans.updated[r], true};
        const int end = span.begin + span.count;
        for (; reached != spans.reached.end() && reached->begin < end + (Terms::order / 2 + 1) * line; ++reached)
          squares += terms.difference(reached->from(aligned<Number>(reached->begin)));
        if constexpr (Terms::order == 4)
          for (; near != spans.near.end() && near->begin < end + corner; ++near)
            terms.predict(*near,
                          std::max(aligned<Number>(near->begin), std::exchange(predicted, near->begin + near->count)));
        update(terms, tile, first, span, is_damped);
      }
      return sum_of_lanes(squares);
    }
  }

  template <InstructionSet set, int dim>
  double sweep(const TileState<dim> &tile, const Workspace &work)
  {
    // In a plain dielectric the components do not meet, and one at a time needs a third of the cache.
    const unsigned int n_at_once = tile.medium.is_plain ? 1 : tile.fields.n_components;

    double squares = 0;
    for (unsigned int first = 0; first < tile.fields.n_components; first += n_at_once)
      with_wave_terms<NumberFor<set>>(tile, work,
                                      [&](auto terms)
                                      {
                                        terms.select(first, n_at_once);
                                        squares += sweep_with(terms, tile, first);
                                      });
    return squares;
  }

  template double sweep<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<2> &, const Workspace &);
  template double sweep<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<3> &, const Workspace &);
}
