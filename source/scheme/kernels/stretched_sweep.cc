// In a stretched absorber, the whole step of a plain dielectric is one stencil too. With the weights B = `own` and
// A = `second` of each direction, it is E_next = 2 E - E_before + Σ B_k E + Σ A_k A_l E / 6, over the pairs k < l.

#include "scheme/kernels/changes.h"
#include "scheme/kernels/damping.h"
#include "scheme/sweep.h"

namespace hime::internal
{
  namespace
  {
    /// Along a row, the weights of all other directions are constant.
    template <typename Number, int order, int dim>
    class StretchedRow
    {
    public:
      HIME_INLINE StretchedRow(const TileState<dim> &tile, const Span span)
        : strides(tile.geometry.strides)
      {
        const auto              &directions = tile.stretched->directions;
        const int                in_line    = span.begin - tile.stretched->origin - span.line * strides[dim - 1];
        const std::array<int, 3> lines      = {{0, dim == 3 ? in_line / strides[1] : span.line, span.line}};
        start                               = span.begin - (dim == 3 ? in_line - lines[1] * strides[1] : in_line);

        for (int j = 0; j < 5; ++j)
          own_along[j] = directions[0].own[j].data();
        for (int j = 0; j < 3; ++j)
          second_along[j] = directions[0].second[j].data();
        for (int k = 1; k < dim; ++k)
        {
          for (int j = 0; j < 5; ++j)
            own[k][j] = directions[k].own[j][lines[k]];
          for (int j = 0; j < 3; ++j)
            second[k][j] = directions[k].second[j][lines[k]];
        }
      }

      /// The sum of A E over the other directions. Neighbours along the row share it.
      HIME_INLINE Number across(const double *const E) const
      {
        Number sum = line_of_three(1, E);
        if constexpr (dim == 3)
          sum += line_of_three(2, E);
        return sum;
      }

      /// All of the step but 2 E - E_before, at the points from `i` on. `sums` holds across() before, at and after
      /// them.
      HIME_INLINE Number operator()(const double *const E, const int i, const std::array<Number, 3> &sums) const
      {
        Number along = 0., others = 0.;
#pragma GCC unroll 5
        for (int j = -order / 2; j <= order / 2; ++j)
        {
          along += load<Number>(own_along[j + 2] + (i - start)) * load<Number>(E + i + j);
          for (int k = 1; k < dim; ++k)
            others += own[k][j + 2] * load<Number>(E + i + j * strides[k]);
        }
        if constexpr (order == 2)
          return along + others;

        Number pairs = 0.;
#pragma GCC unroll 3
        for (int j = 0; j < 3; ++j)
        {
          pairs += load<Number>(second_along[j] + (i - start)) * sums[j];
          if constexpr (dim == 3)
            pairs += second[2][j] * line_of_three(1, E + i + (j - 1) * strides[2]);
        }
        return along + others + 1. / 6 * pairs;
      }

    private:
      HIME_INLINE Number line_of_three(const int k, const double *const E) const
      {
        return second[k][0] * load<Number>(E - strides[k]) + second[k][1] * load<Number>(E) +
               second[k][2] * load<Number>(E + strides[k]);
      }

      std::array<int, dim> strides;

      /// The offset of the first point of the row.
      int start;

      std::array<const double *, 5>          own_along;
      std::array<const double *, 3>          second_along;
      std::array<std::array<double, 5>, dim> own;
      std::array<std::array<double, 3>, dim> second;
    };

    template <typename Number, int order, int dim>
    __attribute__((noinline)) double sweep_stretched_component(const TileState<dim> &tile, const unsigned int c,
                                                               double *const change)
    {
      constexpr int        lanes    = width<Number>;
      const double *const  E        = tile.fields.E[c];
      double *const        E_before = tile.fields.E_before[c];
      const double         dt       = tile.step.size;
      const Number         kick     = dt * dt * tile.uniform_force[c];
      const std::ptrdiff_t line = tile.geometry.strides[dim - 1], reach = (order / 2 + 1) * line, ahead = reach + 512;

      Number                      squares = 0.;
      Changes<Number, order, dim> changes(tile, tile.spans->reached, c, change);
      for (const Span span : tile.spans->updated)
      {
        changes.take_for(span);
        const int end = span.begin + span.count;

        const StretchedRow<Number, order, dim> stencil(tile, span);
        const Damping<Number, order, dim>      damping(tile, span);

        int    i    = aligned<Number>(span.begin);
        Number left = stencil.across(E + i - lanes);
        for (Number here = stencil.across(E + i); i < end; i += lanes)
        {
          __builtin_prefetch(E + i + ahead);
          __builtin_prefetch(E_before + i + ahead, 1);
          const Number right = stencil.across(E + i + lanes);
          const Number step  = stencil(E, i, {{shifted<lanes - 1>(left, here), here, shifted<1>(here, right)}}) +
                              (kick + dt * damping(change + i));
          store_within(E_before, i, load<Number>(E + i) + (load<Number>(change + i) + step), span.begin, end);
          squares += load<Number>(E + i) * load<Number>(E + i);
          left = here;
          here = right;
        }
      }
      return sum_of_lanes(squares);
    }
  }

  template <InstructionSet set, int dim>
  double sweep_stretched(const TileState<dim> &tile, const Workspace &work)
  {
    return sum_over_components(tile, [&](auto order, const unsigned int c)
                               { return sweep_stretched_component<NumberFor<set>, order()>(tile, c, work.V[0]); });
  }

  template double sweep_stretched<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<2> &, const Workspace &);
  template double sweep_stretched<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<3> &, const Workspace &);
}
