#include "base/simd.h"
#include "overset/factored_stencils.h"

namespace hime::internal
{
  namespace
  {
    /// The lanes run along the first direction. `value(c, place)` loads them.
    template <typename Number, int n, int n_components, int dim, typename Function>
    void evaluate(const FactoredStencils<dim> stencils, const Function value, const Components results)
    {
      constexpr int n_batches = (n + width<Number> - 1) / width<Number>;
      for (int row = 0; row < stencils.n_rows; ++row)
      {
        const auto &plane = stencils.planes[row];

        // The sums are independent, so the processor works on all at once.
        std::array<std::array<Number, n_batches>, n_components> sums;
        for (auto &sum : sums)
          sum.fill(0.);
        for (int k = stencils.row_starts[row]; k < stencils.row_starts[row + 1]; ++k)
#pragma GCC unroll 5
          for (int j = 0; j < (dim == 2 ? 1 : n); ++j)
          {
            const Number weight = stencils.values[k] * (dim == 2 ? 1 : plane.weights[dim - 2][j]);
#pragma GCC unroll 3
            for (int c = 0; c < n_components; ++c)
              for (int b = 0; b < n_batches; ++b)
                sums[c][b] += weight * value(c, stencils.columns[k] + j * plane.stride + b * width<Number>);
          }

#pragma GCC unroll 3
        for (int c = 0; c < n_components; ++c)
        {
          Number total = 0.;
          for (int b = 0, i = 0; b < n_batches; ++b, i += width<Number>)
            total += first_lanes(load<Number>(&plane.weights[0][i]), n - i, Number(0.)) * sums[c][b];
          results[c][row] = sum_of_lanes(total);
        }
      }
    }

    template <typename Number, int n, int dim, typename Function>
    void evaluate(const FactoredStencils<dim> &stencils, const Function &value, const unsigned int n_components,
                  const Components &results)
    {
      if (n_components == 1)
        evaluate<Number, n, 1>(stencils, value, results);
      else if (n_components == 2)
        evaluate<Number, n, 2>(stencils, value, results);
      else
        evaluate<Number, n, 3>(stencils, value, results);
    }
  }

  template <InstructionSet set, int dim>
  void evaluate_stencils(const FactoredStencils<dim> &stencils, const Components &source, const Components &subtracted,
                         const unsigned int n_components, const Components &results)
  {
    using Number   = NumberFor<set>;
    const auto run = [&](const auto &value)
    {
      if (stencils.width == 3)
        evaluate<Number, 3>(stencils, value, n_components, results);
      else
        evaluate<Number, 5>(stencils, value, n_components, results);
    };

    if (subtracted.data == nullptr)
      run([source](const int c, const std::ptrdiff_t i) { return load<Number>(source[c] + i); });
    else
      run([source, subtracted](const int c, const std::ptrdiff_t i)
          { return load<Number>(source[c] + i) - load<Number>(subtracted[c] + i); });
  }

  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<2> &, const Components &,
                                                                        const Components &, unsigned int,
                                                                        const Components &);
  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<3> &, const Components &,
                                                                        const Components &, unsigned int,
                                                                        const Components &);
}
