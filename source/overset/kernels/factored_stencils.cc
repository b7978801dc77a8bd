#include "base/simd/simd.h"
#include "overset/factored_stencils.h"

#include <numeric>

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

    /// The sums of one stencil over `n_planes` planes, for `count` components at once. The lanes run along the first
    /// direction.
    template <typename Number, int n, int n_planes, int count, int dim, typename Factors>
    HIME_INLINE void sum_stencil(const Factors &factors, const std::array<int, dim> &strides, const Components donors,
                                 const Components results)
    {
      constexpr int n_batches = LagrangeBasis<Number, n>::n_batches;

      std::array<Number, n_planes> last;
      for (int k = 0; k < n_planes; ++k)
        last[k] = factors[dim - 1][k];

      // Unrolled, this loop would have more addresses than there are registers.
      std::array<std::array<Number, n_batches>, count> sums = {};
#pragma GCC unroll 1
      for (std::ptrdiff_t j = 0; j < (dim == 2 ? 1 : n); ++j)
#pragma GCC unroll 3
        for (int c = 0; c < count; ++c)
#pragma GCC unroll 5
          for (int b = 0; b < n_batches; ++b)
          {
            const double *const row    = donors[c] + j * strides[1] + b * width<Number>;
            Number              across = n_planes == 1 ? load<Number>(row) : last[0] * load<Number>(row);
#pragma GCC unroll 5
            for (std::ptrdiff_t k = 1; k < n_planes; ++k)
              across += last[k] * load<Number>(row + k * strides[dim - 1]);
            sums[c][b] += (dim == 2 ? 1 : factors[1][j]) * across;
          }

      std::array<Number, count> totals = {};
      for (int c = 0; c < count; ++c)
        for (int b = 0; b < n_batches; ++b)
          totals[c] += load<Number>(&factors[0][b * width<Number>]) * sums[c][b];
      const auto values = sums_of_lanes(totals);
      for (int c = 0; c < count; ++c)
        *results[c] = values[c];
    }

    template <typename Number, int n, int dim>
    __attribute__((flatten, noinline)) void evaluate_all(const FactoredStencils<dim> stencils, const Components source,
                                                         const unsigned int n_components, const Components results)
    {
      using Basis = LagrangeBasis<Number, n>;

      // Aligned loads are much faster, and there are lanes to spare. So the weights move, and not the values.
      constexpr int spare = Basis::n_batches * width<Number> - n, alignment = spare >= 3 ? 4 : (spare >= 1 ? 2 : 1);
      std::array<Basis, alignment> bases;
      for (int shift = 0; shift < alignment; ++shift)
        bases[shift] = Basis(shift);

      const int *line = stencils.lines_begin;
      for (const auto *stencil = stencils.begin; stencil != stencils.end; ++stencil)
      {
        // The donors are too scattered for the processor to see which come next.
        constexpr std::ptrdiff_t ahead  = 24;
        const int                wanted = stencil[std::min(ahead, stencils.end - 1 - stencil)].first + stencils.reach();
        for (; line != stencils.lines_end && *line < wanted; ++line)
          for (unsigned int c = 0; c < n_components; ++c)
            fetch_ahead(source[c], *line);

        const int                               shift = stencil->first & (alignment - 1);
        std::array<typename Basis::Values, dim> factors;
        for (int d = 0; d < dim; ++d)
          factors[d] = bases[d == 0 ? shift : 0](stencil->place[d]);

        const auto sum_over = [&](const auto n_planes, const int first)
        {
          const auto sum_some = [&](const auto count, const unsigned int c)
          {
            sum_stencil<Number, n, decltype(n_planes)::value, decltype(count)::value, dim>(
              factors, stencils.strides, {source[c] + (first - shift), source.stride},
              {results[c] + (stencil - stencils.begin), results.stride});
          };
          constexpr unsigned int together = Basis::n_batches <= 2 ? 3 : 1;
          unsigned int           c        = 0;
          for (; c + together <= n_components; c += together)
            sum_some(std::integral_constant<int, together>(), c);
          for (; c < n_components; ++c)
            sum_some(std::integral_constant<int, 1>(), c);
        };
        if (stencil->only_plane >= 0)
          sum_over(std::integral_constant<int, 1>(), stencil->first + stencil->only_plane * stencils.strides[dim - 1]);
        else
          sum_over(std::integral_constant<int, n>(), stencil->first);
      }
    }
  }

  template <InstructionSet set, int dim>
  void StencilKernels<set, dim>::evaluate(const FactoredStencils<dim> &stencils, const Components &source,
                                          const unsigned int n_components, const Components &results)
  {
    (stencils.width == 3 ? evaluate_all<NumberFor<set>, 3, dim>
                         : evaluate_all<NumberFor<set>, 5, dim>)(stencils, source, n_components, results);
  }

  template <InstructionSet set, int dim>
  void StencilKernels<set, dim>::sum_donors(const FactoredStencils<dim> &stencils, const std::vector<DonorTerm> &terms,
                                            const unsigned int n_components, const Components &sums)
  {
    using Number = NumberFor<set>;
    for (unsigned int c = 0; c < n_components; ++c)
      for (const DonorTerm &term : terms)
      {
        const double *const values = term.values[c], *const subtracted =
                                                       term.subtracted.data != nullptr ? term.subtracted[c] : nullptr;
        double *const sum      = sums[c];
        const Number  factor   = term.factor;
        const bool    is_first = &term == terms.data();
        for (const int *line = stencils.lines_begin, *const end = stencils.lines_end; line != end; ++line)
        {
          constexpr std::ptrdiff_t ahead = 32;
          const int                later = line[std::min(ahead, end - 1 - line)];
          __builtin_prefetch(values + later);
          __builtin_prefetch((subtracted != nullptr ? subtracted : values) + later);
          for (int i = *line; i < *line + max_simd_width; i += width<Number>)
          {
            const Number value =
              load<Number>(values + i) - (subtracted != nullptr ? load<Number>(subtracted + i) : Number(0.));
            store_at(sum + i, factor * value + (is_first ? Number(0.) : load<Number>(sum + i)));
          }
        }
      }
  }

  template <InstructionSet set>
  double weighted_cube(const double *const values, const std::array<const double *, 3> &weights, const int row,
                       const int plane)
  {
    using Number    = NumberFor<set>;
    constexpr int n = 5;

    std::array<double, max_simd_width> sums;
    for (int i = 0; i < n; i += width<Number>)
    {
      Number sum = 0.;
      for (std::ptrdiff_t j = 0; j < n; ++j)
      {
        Number across = 0.;
        for (std::ptrdiff_t k = 0; k < n; ++k)
          across += weights[2][k] * load<Number>(values + i + j * row + k * plane);
        sum += weights[1][j] * across;
      }
      store_at(&sums[i], sum);
    }
    return std::inner_product(weights[0], weights[0] + n, sums.begin(), 0.);
  }

  template double weighted_cube<InstructionSet::HIME_INSTRUCTION_SET>(const double *,
                                                                      const std::array<const double *, 3> &, int, int);
  template struct StencilKernels<InstructionSet::HIME_INSTRUCTION_SET, 2>;
  template struct StencilKernels<InstructionSet::HIME_INSTRUCTION_SET, 3>;
}
