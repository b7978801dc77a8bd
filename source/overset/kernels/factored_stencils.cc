#include "base/simd.h"
#include "overset/factored_stencils.h"

namespace hime::internal
{
  namespace
  {
    /// The lanes run along the first direction.
    template <typename Number, int n, int dim>
    void evaluate(const FactoredStencils<dim> stencils, const Components source, const unsigned int n_components,
                  const Components results)
    {
      for (int row = 0; row < stencils.n_rows; ++row)
      {
        const auto &plane = stencils.planes[row];
        for (unsigned int c = 0; c < n_components; ++c)
        {
          Number total = 0.;
          for (int i = 0; i < n; i += width<Number>)
          {
            Number sum = 0.;
            for (int k = stencils.row_starts[row]; k < stencils.row_starts[row + 1]; ++k)
            {
              const double *u = source[c] + stencils.columns[k] + i;
              if constexpr (dim == 2)
                sum += stencils.values[k] * load<Number>(u);
              else
              {
                Number in_plane = plane.weights[1][0] * load<Number>(u);
                for (int j = 1; j < n; ++j)
                  in_plane += plane.weights[1][j] * load<Number>(u + j * plane.stride);
                sum += stencils.values[k] * in_plane;
              }
            }
            total += first_lanes(load<Number>(&plane.weights[0][i]), n - i, Number(0.)) * sum;
          }
          results[c][row] = sum_of_lanes(total);
        }
      }
    }
  }

  template <InstructionSet set, int dim>
  void evaluate_stencils(const FactoredStencils<dim> &stencils, const Components &source,
                         const unsigned int n_components, const Components &results)
  {
    if (stencils.width == 3)
      evaluate<NumberFor<set>, 3>(stencils, source, n_components, results);
    else
      evaluate<NumberFor<set>, 5>(stencils, source, n_components, results);
  }

  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<2> &, const Components &,
                                                                        unsigned int, const Components &);
  template void evaluate_stencils<InstructionSet::HIME_INSTRUCTION_SET>(const FactoredStencils<3> &, const Components &,
                                                                        unsigned int, const Components &);
}
