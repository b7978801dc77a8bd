// On a Cartesian grid in a plain dielectric the whole step is one stencil with constant weights:
// E_next = 2 E - E_before + dt² c² Δ_4 E + (dt² c² Δ_2)² E / 12.

#include "scheme/kernels/changes.h"
#include "scheme/kernels/damping.h"
#include "scheme/sweep.h"

namespace hime::internal
{
  namespace
  {
    template <typename Number, int order, int dim>
    class BulkStencil
    {
    public:
      explicit BulkStencil(const TileState<dim> &tile)
      {
        std::copy_n(tile.geometry.strides.begin(), dim, strides.begin());
        std::array<double, dim> courant2;
        double                  total = 0;
        for (int k = 0; k < dim; ++k)
        {
          const double rate    = tile.step.size * tile.geometry.inverse_spacing[k];
          total += courant2[k] = tile.medium.speed_squared() * rate * rate;
        }

        double sum = 0;
        for (int k = 0; k < dim; ++k)
        {
          const double one      = order == 2 ? courant2[k] : courant2[k] * (4 - total) / 3;
          const double two      = order == 2 ? 0 : courant2[k] * (courant2[k] - 1) / 12;
          const double diagonal = order == 2 || k >= n_planes ? 0 : courant2[k] * courant2[(k + 1) % dim] / 6;
          near[k]               = one;
          far[k]                = two;
          corner[k]             = diagonal;
          sum += 2 * (one + two) + 4 * diagonal;
        }
        center = 2 - sum;
      }

      /// A column across the first direction adds this to E_next + E_before at its own point, and at both neighbours.
      struct Column
      {
        Number own, beside;
      };

      /// Sharing these among neighbours halves the loads, and leaves nearly all of them aligned.
      HIME_INLINE Column column(const double *const E) const
      {
        const auto pair = [](const double *const u, const std::ptrdiff_t s)
        { return load<Number>(u + s) + load<Number>(u - s); };

        Column sums = {center * load<Number>(E), near[0] * load<Number>(E)};
#pragma GCC unroll 2
        for (int k = 1; k < dim; ++k)
        {
          const Number neighbors = pair(E, strides[k]);
          sums.own += near[k] * neighbors;
          if constexpr (order == 4)
          {
            sums.own += far[k] * pair(E, 2 * strides[k]);
            sums.beside += corner[k == 1 ? 0 : 2] * neighbors;
          }
        }
        if constexpr (order == 4)
        {
          const Number wide = far[0] * pair(E, 2);
          sums.own +=
            dim == 2
              ? wide
              : wide + corner[1] * (pair(E + strides[1], strides[dim - 1]) + pair(E - strides[1], strides[dim - 1]));
        }
        return sums;
      }

    private:
      static constexpr int n_planes = dim * (dim - 1) / 2;

      std::array<std::ptrdiff_t, dim> strides = {};

      /// For the neighbours one and two points along direction k, and those on the diagonals between it and the next.
      std::array<Number, 3> near, far, corner;
      Number                center;
    };

    template <typename Number, int order, int dim>
    __attribute__((noinline)) double sweep_component(const TileState<dim> &tile, const unsigned int c,
                                                     double *const change)
    {
      const BulkStencil<Number, order, dim> stencil(tile);
      const double *const                   E        = tile.fields.E[c];
      double *const                         E_before = tile.fields.E_before[c];
      const double                          dt       = tile.step.size;
      const Number                          kick     = dt * dt * tile.uniform_force[c];
      const std::ptrdiff_t                  line = tile.geometry.strides[dim - 1], ahead = 512;

      Number                      squares = 0.;
      Changes<Number, order, dim> changes(tile, tile.bulk->reached, c, change);
      for (const auto &[run, is_damped] : tile.bulk->pieces)
      {
        changes.take_for(run);
        const int end = run.begin + run.count;

        const auto update = [&, begin = run.begin ](const auto &extra) __attribute__((always_inline))
        {
          int    i    = aligned<Number>(begin);
          Number left = stencil.column(E + i - width<Number>).beside;
          for (auto here = stencil.column(E + i); i < end; i += width<Number>)
          {
            __builtin_prefetch(E + i + 2 * line + ahead);
            __builtin_prefetch(E_before + i + ahead, 1);
            const auto   right = stencil.column(E + i + width<Number>);
            const Number sides = shifted<width<Number> - 1>(left, here.beside) + shifted<1>(here.beside, right.beside);
            const Number next  = (here.own + sides) + (extra(i) - load<Number>(E_before + i));
            store_within(E_before, i, next, begin, end);
            squares += load<Number>(E + i) * load<Number>(E + i);
            left = here.beside;
            here = right;
          }
        };
        if (is_damped)
          update([&, damping = Damping<Number, order, dim>(tile, run) ](const int i)
                   __attribute__((always_inline)) { return kick + dt * damping(change + i); });
        else
          update([&](int) { return kick; });
      }
      return sum_of_lanes(squares);
    }
  }

  template <InstructionSet set, int dim>
  double sweep_bulk(const TileState<dim> &tile, const Workspace &work)
  {
    return sum_over_components(tile, [&](auto order, const unsigned int c)
                               { return sweep_component<NumberFor<set>, order()>(tile, c, work.V[0]); });
  }

  template double sweep_bulk<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<2> &, const Workspace &);
  template double sweep_bulk<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<3> &, const Workspace &);
}
