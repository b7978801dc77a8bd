// The step of the bulk is a polynomial in the second differences D_k of the directions. With ν_k = c dt / h_k:
//   E_next = 2 E - E_before + Σ ν_k² D_k U_k,    U_k = E + (Σ ν_j² D_j E - D_k E) / 12.
// An absorber takes the same polynomial of the stretched differences δ/s δ/s, and so matches the bulk with its
// dispersion. It acts on the field less the incident wave.

#include "base/simd/simd.h"
#include "scheme/boundary/absorber_box.h"

namespace hime::internal
{
  namespace
  {
    /// A row of points, with the rows before and after it in each direction, and the constants to take from them.
    template <int dim>
    struct NeighborRows
    {
      std::array<const double *, dim> before, here, after;
      std::array<double, 3>           across = {};
    };

    /// Bit k of `absorbing` is set if the box absorbs in direction k.
    template <typename Number, int dim, unsigned int absorbing>
    class AbsorberSweep
    {
    public:
      using Differences = std::array<Number, dim>;

      AbsorberSweep(const TileState<dim> &tile, const AbsorberBox<dim> &box, const unsigned int component)
        : box(box)
        , component(component)
        , tile_strides(tile.geometry.strides)
        , E(tile.fields.E[component] + box.begin)
        , E_before(tile.fields.E_before[component] + box.begin)
      {
        for (int k = 0; k < dim; ++k)
          courant2[k] = tile.medium.speed_squared() * std::pow(tile.step.size * tile.geometry.inverse_spacing[k], 2);
      }

      void second_order() const
      {
        for (int line = 0; line < box.size[dim - 1]; ++line)
          for_each_row(line, 0, [&](const Row &row) { update(row, 0, in_tile(row)); });
      }

      /// U runs one line ahead, in a ring of three.
      void fourth_order(const Components &U) const
      {
        const auto ring = [&](const Row &row, const int k, const int shift)
        {
          return U[k] + (row[dim - 1] + shift + 3) % 3 * box.strides[dim - 1] +
                 (dim == 3 ? (row[1] + 1) * box.strides[1] : 0) + 1;
        };

        const auto first_stage = [&](const Row &row)
        {
          const NeighborRows<dim>   rows = in_tile(row);
          std::array<double *, dim> result;
          for (int k = 0; k < dim; ++k)
            result[k] = ring(row, k, 0);
          const auto keep = [&, here = rows.here[0], incident = rows.across[1] ](const int i, const Differences &D)
            __attribute__((always_inline))
          {
            prefetch(here + tile_strides[dim - 1] + i, tile_strides);
            const Number common = load<Number>(here + i) - incident + weighted(D) * (1. / 12);
            for (int k = 0; k < dim; ++k)
              store_at(result[k] + i, common - D[k] * (1. / 12));
          };
          differences(row, 0, 1, rows, keep);
        };

        const auto second_stage = [&](const Row &row)
        {
          NeighborRows<dim> rows;
          for (int k = 0; k < dim; ++k)
          {
            rows.here[k]   = ring(row, k, 0);
            rows.before[k] = k == dim - 1 ? ring(row, k, -1) : rows.here[k] - box.strides[k];
            rows.after[k]  = k == dim - 1 ? ring(row, k, 1) : rows.here[k] + box.strides[k];
          }
          update(row, 1, rows);
        };

        for (int line = -1; line <= box.size[dim - 1]; ++line)
        {
          for_each_row(line, 1, first_stage);
          if (line > 0)
            for_each_row(line - 1, 0, second_stage);
        }
      }

    private:
      /// The local index of a row, with 0 in the first direction.
      using Row = std::array<int, dim>;

      template <typename Function>
      HIME_INLINE void for_each_row(const int line, const int margin, const Function &function) const
      {
        if constexpr (dim == 2)
          function(Row{{0, line}});
        else
          for (int j = -margin; j < box.size[1] + margin; ++j)
            function(Row{{0, j, line}});
      }

      static HIME_INLINE std::ptrdiff_t offset(const Row &row, const std::array<int, dim> &strides)
      {
        return row[1] * strides[1] + (dim == 3 ? row[dim - 1] * strides[dim - 1] : 0);
      }

      HIME_INLINE NeighborRows<dim> in_tile(const Row &row) const
      {
        NeighborRows<dim> rows;
        for (int k = 0; k < dim; ++k)
        {
          rows.here[k]   = E + offset(row, tile_strides);
          rows.before[k] = rows.here[k] - tile_strides[k];
          rows.after[k]  = rows.here[k] + tile_strides[k];
        }
        std::copy_n(box.incident[1][component] + row[dim - 1] - 1, 3, rows.across.begin());
        return rows;
      }

      HIME_INLINE Number weighted(const Differences &D) const
      {
        Number sum = courant2[0] * D[0];
        for (int k = 1; k < dim; ++k)
          sum += courant2[k] * D[k];
        return sum;
      }

      HIME_INLINE void update(const Row &row, const int stage, const NeighborRows<dim> &rows) const
      {
        const auto          incident  = [&](const int level) { return box.incident[level][component][row[dim - 1]]; };
        const double        curvature = incident(0) - 2 * incident(1) + incident(2);
        const double *const now       = E + offset(row, tile_strides);
        double *const       next      = E_before + offset(row, tile_strides);
        const auto advance = [&, count = box.size[0] ](const int i, const Differences &D) __attribute__((always_inline))
        {
          prefetch(next + i, tile_strides);
          store_at(next + i, 2. * load<Number>(now + i) - load<Number>(next + i) + (weighted(D) + curvature),
                   count - i);
        };
        differences(row, stage, 0, rows, advance);
      }

      /// A coefficient for the points from `i` on, or for those a `shift` further in direction k.
      static HIME_INLINE Number at(const double *const values, const int k, const Row &row, const int i,
                                   const int shift = 0)
      {
        return k == 0 ? load<Number>(values + i + shift) : Number(values[row[k] + shift]);
      }

      /// Calls `use(i, D)` along a row and `margin` points beyond its ends, and takes their memories a step on.
      template <typename Function>
      HIME_INLINE void differences(const Row &row, const int stage, const int margin, const NeighborRows<dim> &rows,
                                   const Function &use) const
      {
        const int end = box.size[0] + margin;

        // From the point before (0) or to the point after (1).
        const auto slope = [&](const int k, const int side, const int i) __attribute__((always_inline))
        {
          const Number change = load<Number>((side == 0 ? rows.here : rows.after)[k] + i) -
                                load<Number>((side == 0 ? rows.before : rows.here)[k] + i);
          return k == dim - 1 ? change - (rows.across[side + 1] - rows.across[side]) : change;
        };

        std::array<double *, dim> between = {}, at_points = {};
        const auto remember = [&](const int k, const int side, const int i) __attribute__((always_inline))
        {
          const Stretching &filter = box.between[k];
          double *const     memory = between[k] + side * box.strides[k] + i;
          const Number      value  = at(filter.decay, k, row, i, side) * load<Number>(memory) +
                               at(filter.gain, k, row, i, side) * slope(k, side, i);
          store_at(memory, value);
          return value;
        };
#pragma GCC unroll 3
        for (int k = 0; k < dim; ++k)
          if (absorbs(k))
          {
            between[k]   = box.memory[k][4 * component + 2 * stage] + offset(row, box.strides);
            at_points[k] = between[k] + box.memory[k].stride;

            // A row shares the memory below it with the row before.
            for (int i = -margin; i < end && k > 0 && row[k] == -margin; i += width<Number>)
              remember(k, 0, i);
          }

        // Along the row, the memory above a point is that below the next.
        Number behind = absorbs(0) ? remember(0, 0, -margin) : Number(0.);
        for (int i = -margin; i < end; i += width<Number>)
        {
          Differences D;
#pragma GCC unroll 3
          for (int k = 0; k < dim; ++k)
            if (!absorbs(k))
              D[k] = slope(k, 1, i) - slope(k, 0, i);
            else
            {
              // There are more of these arrays than the processor follows by itself.
              prefetch(between[k] + box.strides[k] + i, box.strides);
              prefetch(at_points[k] + i, box.strides);

              const Number below = k == 0 ? behind : load<Number>(between[k] + i);
              if (k == 0 && i + width<Number> <= end)
                behind = remember(0, 0, i + width<Number>);
              const Number above = k == 0 ? shifted<1>(below, behind) : remember(k, 1, i);

              const Stretching &filter = box.at_points[k];
              const Number      change = (slope(k, 1, i) + above) - (slope(k, 0, i) + below);
              const Number      memory =
                at(filter.decay, k, row, i) * load<Number>(at_points[k] + i) + at(filter.gain, k, row, i) * change;
              store_at(at_points[k] + i, memory);
              D[k] = change + memory;
            }
          use(i, D);
        }
      }

      static constexpr bool absorbs(const int k)
      {
        return ((absorbing >> k) & 1) != 0;
      }

      /// Asks for a value some rows further on.
      static HIME_INLINE void prefetch(const double *const value, const std::array<int, dim> &strides)
      {
        __builtin_prefetch(value + 4 * strides[1]);
      }

      const AbsorberBox<dim>     box;
      const unsigned int         component;
      const std::array<int, dim> tile_strides;
      const double *const        E;
      double *const              E_before;
      std::array<double, dim>    courant2;
    };

    /// Tries each choice of directions from `absorbing` on.
    template <typename Number, int dim, unsigned int absorbing = 1>
    void sweep_box(const TileState<dim> &tile, const AbsorberBox<dim> &box, const Components &scratch)
    {
      bool is_meant = true;
      for (int k = 0; k < dim; ++k)
        is_meant = is_meant && box.absorbs[k] == (((absorbing >> k) & 1) != 0);
      if constexpr (absorbing + 1 < 1U << dim)
        if (!is_meant)
          return sweep_box<Number, dim, absorbing + 1>(tile, box, scratch);

      for (unsigned int c = 0; c < tile.fields.n_components; ++c)
        if (const AbsorberSweep<Number, dim, absorbing> sweep(tile, box, c); tile.step.order == 2)
          sweep.second_order();
        else
          sweep.fourth_order(scratch);
    }
  }

  template <InstructionSet set, int dim>
  void sweep_absorber(const TileState<dim> &tile, const AbsorberBox<dim> &box, const Components &scratch)
  {
    sweep_box<NumberFor<set>>(tile, box, scratch);
  }

  template void sweep_absorber<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<2> &, const AbsorberBox<2> &,
                                                                     const Components &);
  template void sweep_absorber<InstructionSet::HIME_INSTRUCTION_SET>(const TileState<3> &, const AbsorberBox<3> &,
                                                                     const Components &);
}
