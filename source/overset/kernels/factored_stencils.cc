#include "base/simd/simd.h"
#include "overset/factored_stencils.h"

namespace hime::internal
{
  namespace
  {
    /// Lagrange's polynomials on the nodes 0 to n - 1, one in each lane from `first` on, and zero in the others.
    template <typename Number, int n>
    class LagrangeBasis
    {
    public:
      static constexpr int n_batches = (n + width<Number> - 1) / width<Number>;
      using Values                   = std::array<double, n_batches * width<Number>>;

      explicit LagrangeBasis(const int first = 0)
      {
        for (int i = 0; i < n; ++i)
        {
          double product = 1;
          for (int k = 0; k < n - 1; ++k)
            product *= i - (roots[k][first + i] = k < i ? k : k + 1);
          scales[first + i] = 1 / product;
        }
      }

      HIME_INLINE Values operator()(const double place) const
      {
        Values values;
        for (std::size_t i = 0; i < values.size(); i += width<Number>)
        {
          auto product = load<Number>(&scales[i]);
          for (const Values &root : roots)
            product *= place - load<Number>(&root[i]);
          store_at(&values[i], product);
        }
        return values;
      }

    private:
      std::array<Values, n - 1> roots  = {};
      Values                    scales = {};
    };

    /// The lanes run along the first direction.
    template <typename Number, int n, bool subtracts, int dim>
    __attribute__((flatten, noinline)) void evaluate(const FactoredStencils<dim> stencils, const Components source,
                                                     const Components subtracted, const unsigned int n_components,
                                                     const Components results)
    {
      constexpr int n_rows_in_plane = dim == 2 ? 1 : n;
      using Basis                   = LagrangeBasis<Number, n>;

      // Aligned loads are much faster, and there are lanes to spare. So the weights move, and not the values.
      constexpr int spare = Basis::n_batches * width<Number> - n, alignment = spare >= 3 ? 4 : (spare >= 1 ? 2 : 1);
      std::array<Basis, alignment> bases;
      for (int shift = 0; shift < alignment; ++shift)
        bases[shift] = Basis(shift);

      for (int row = 0; row < stencils.n_rows; ++row)
      {
        const int *const             columns = stencils.columns + stencils.row_starts[row];
        const double *const          weights = stencils.values + stencils.row_starts[row];
        const int                    shift   = columns[0] & (alignment - 1);
        const typename Basis::Values first   = bases[shift](stencils.places[row][0]),
                                     second  = bases[0](stencils.places[row][dim - 2]);

        const auto sum_over = [&](const auto n_planes)
        {
          constexpr int             count = decltype(n_planes)::value;
          std::array<Number, count> last;
          for (int k = 0; k < count; ++k)
            last[k] = weights[k];

          for (unsigned int c = 0; c < n_components; ++c)
          {
            std::array<const double *, count> planes;
            for (int k = 0; k < count; ++k)
              planes[k] = source[c] + columns[k] - shift;
            const std::ptrdiff_t to_subtracted = subtracts ? subtracted[c] - source[c] : 0;

            // Unrolled, this loop would have more addresses than there are registers.
            std::array<Number, Basis::n_batches> sums = {};
#pragma GCC unroll 1
            for (std::ptrdiff_t j = 0, place = 0; j < n_rows_in_plane; ++j, place += stencils.stride)
#pragma GCC unroll 5
              for (int b = 0; b < Basis::n_batches; ++b)
              {
                const auto value = [&](const int k)
                {
                  const double *const values = planes[k] + b * width<Number>;
                  if constexpr (subtracts)
                    return load<Number>(values + place) - load<Number>(values + (place + to_subtracted));
                  else
                    return load<Number>(values + place);
                };
                Number across = last[0] * value(0);
#pragma GCC unroll 5
                for (int k = 1; k < count; ++k)
                  across += last[k] * value(k);
                sums[b] += (dim == 2 ? 1 : second[j]) * across;
              }

            Number total = 0.;
            for (int b = 0; b < Basis::n_batches; ++b)
              total += load<Number>(&first[b * width<Number>]) * sums[b];
            results[c][row] = sum_of_lanes(total);
          }
        };
        if (stencils.row_starts[row + 1] - stencils.row_starts[row] == 1)
          sum_over(std::integral_constant<int, 1>());
        else
          sum_over(std::integral_constant<int, n>());
      }
    }
  }

  template <InstructionSet set, int dim>
  void evaluate_stencils(const FactoredStencils<dim> &stencils, const Components &source, const Components &subtracted,
                         const unsigned int n_components, const Components &results)
  {
    using Number         = NumberFor<set>;
    const bool subtracts = subtracted.data != nullptr;
    const auto kernel    = stencils.width == 3
                             ? (subtracts ? evaluate<Number, 3, true, dim> : evaluate<Number, 3, false, dim>)
                             : (subtracts ? evaluate<Number, 5, true, dim> : evaluate<Number, 5, false, dim>);
    kernel(stencils, source, subtracted, n_components, results);
  }

  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<2> &, const Components &,
                                                                        const Components &, unsigned int,
                                                                        const Components &);
  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<3> &, const Components &,
                                                                        const Components &, unsigned int,
                                                                        const Components &);
}
