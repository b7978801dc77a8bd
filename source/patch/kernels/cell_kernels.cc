#include "base/simd/simd.h"
#include "patch/cell_kernels.h"

namespace hime::internal
{
  namespace
  {
    constexpr int n = patch_width, lanes = max_simd_width;

    /// Calls `use(i, value)` for each entry of a product times the vector whose entries `entry` gives.
    template <typename Number, typename Entry, typename Use>
    HIME_INLINE void multiply(const TensorProduct &product, const Entry &entry, const Use &use)
    {
      std::array<Number, values_of_cell> half;
      std::array<Number, n>              line;
      const auto                         times = [&](const NodalBasis::Values &row)
      {
        Number sum = row[0] * line[0];
        for (int k = 1; k < n; ++k)
          sum += row[k] * line[k];
        return sum;
      };

      for (int j = 0; j < n; ++j)
      {
        for (int k = 0; k < n; ++k)
          line[k] = entry(j * n + k);
        for (int i = 0; i < n; ++i)
          half[j * n + i] = times(product.first[i]);
      }
      for (int i = 0; i < n; ++i)
      {
        for (int k = 0; k < n; ++k)
          line[k] = half[k * n + i];
        for (int j = 0; j < n; ++j)
          use(j * n + i, times(product.second[j]));
      }
    }

    /// Entry i of some lanes of a batch.
    template <typename Number>
    HIME_INLINE Number at(const double *values, const int i)
    {
      return load<Number>(values + i * lanes);
    }

    template <typename Number>
    HIME_INLINE void add_at(double *values, const int i, const Number &value)
    {
      store_at(values + i * lanes, at<Number>(values, i) + value);
    }

    /// Calls `function(batch, first lane)`.
    template <typename Number, typename Function>
    HIME_INLINE void for_each_lanes(const int n_batches, const Function &function)
    {
      for (std::ptrdiff_t batch = 0; batch < n_batches; ++batch)
        for (int lane = 0; lane < lanes; lane += width<Number>)
          function(batch, lane);
    }
  }

  template <InstructionSet set>
  void CellKernels<set>::integrate_curl(const CellCurl &curl, const int n_batches, const Components &E,
                                        double *const integrals)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      n_batches,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        const std::ptrdiff_t first = batch * values_of_batch + lane;
        for (int k = 0; k < 2; ++k)
        {
          // The areas of the rule and of the curl cancel.
          const auto weighted = [&](const int q)
          {
            if (!curl.is_in_plane)
              return curl.weights[q] * at<Number>(E[0] + first, q);
            const double *const tangent = curl.tangents + (4 * batch + 2 * k) * values_of_batch + lane;
            return curl.weights[q] * (at<Number>(tangent, q) * at<Number>(E[0] + first, q) +
                                      at<Number>(tangent, values_of_cell + q) * at<Number>(E[1] + first, q));
          };
          double *const block = integrals + (curl.is_in_plane ? batch : 2 * batch + k) * values_of_batch + lane;
          multiply<Number>(
            curl.transposed[k], weighted,
            [&](const int i, const Number &value)
            { store_at(block + i * lanes, curl.is_in_plane && k > 0 ? at<Number>(block, i) + value : value); });
        }
      });
  }

  template <InstructionSet set>
  void CellKernels<set>::add_curl(const CellCurl &curl, const int n_batches, const double *const factors,
                                  const double *const u, const Components &sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      n_batches,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        const std::ptrdiff_t first = batch * values_of_batch + lane;
        for (int k = 0; k < 2; ++k)
        {
          const double *const block = u + (curl.is_in_plane ? batch : 2 * batch + k) * values_of_batch + lane;
          const auto          add   = [&](const int q, const Number &on_unit_cell)
          {
            const Number value = factors[batch] * at<Number>(curl.inverse_areas + first, q) * on_unit_cell;
            if (!curl.is_in_plane)
              return add_at(sums[0] + first, q, value);
            const double *const tangent = curl.tangents + (4 * batch + 2 * k) * values_of_batch + lane;
            for (int c = 0; c < 2; ++c)
              add_at(sums[c] + first, q, at<Number>(tangent, c * values_of_cell + q) * value);
          };
          multiply<Number>(
            curl.terms[k], [&](const int i) { return at<Number>(block, i); }, add);
        }
      });
  }

  template <InstructionSet set>
  void CellKernels<set>::add_difference(const std::array<TensorProduct, 2> &products, const int n_batches,
                                        const int stride, const double *const factors, const double *const u,
                                        double *const sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(n_batches,
                           [&](const std::ptrdiff_t batch, const int lane)
                           {
                             const std::ptrdiff_t first = batch * stride + lane;
                             for (int k = 0; k < 2; ++k)
                               multiply<Number>(
                                 products[k], [&](const int i) { return at<Number>(u + first, i); },
                                 [&, factor = (k == 0 ? 1. : -1.) * at<Number>(factors + lane, batch)](
                                   const int i, const Number &value) { add_at(sums + first, i, factor * value); });
                           });
  }

  template <InstructionSet set>
  void CellKernels<set>::condense(const Condensation &cells, const int n_batches, double *const values)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      n_batches,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        double *const                          own = values + batch * cells.length + lane;
        std::array<Number, 2 * values_of_cell> inner;
        for (int i = 0; i < cells.n_inner; ++i)
          inner[i] = load<Number>(own + cells.inner[i]);

        // The number of inner unknowns is even.
        const auto row_times_inner = [&](const double *const row)
        {
          Number even = 0., odd = 0.;
          for (int i = 0; i < cells.n_inner; i += 2)
          {
            even += at<Number>(row, i) * inner[i];
            odd += at<Number>(row, i + 1) * inner[i + 1];
          }
          return even + odd;
        };
        for (int o = 0; o < cells.n_outer; ++o)
          add_at(own + cells.outer[o], 0,
                 -row_times_inner(cells.couplings + (batch * cells.n_outer + o) * cells.n_inner * lanes + lane));
        for (int i = 0; i < cells.n_inner; ++i)
          store_at(own + cells.inner[i],
                   row_times_inner(cells.inverses + (batch * cells.n_inner + i) * cells.n_inner * lanes + lane));
      });
  }

  template <InstructionSet set>
  void CellKernels<set>::expand(const Condensation &cells, const int n_batches, double *const values)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(n_batches,
                           [&](const std::ptrdiff_t batch, const int lane)
                           {
                             double *const own = values + batch * cells.length + lane;
                             for (int o = 0; o < cells.n_outer; ++o)
                             {
                               const double *const row =
                                 cells.couplings + (batch * cells.n_outer + o) * cells.n_inner * lanes + lane;
                               const Number outer = -load<Number>(own + cells.outer[o]);
                               for (int i = 0; i < cells.n_inner; ++i)
                                 add_at(own + cells.inner[i], 0, at<Number>(row, i) * outer);
                             }
                           });
  }

  template <InstructionSet set>
  void CellKernels<set>::combine(const std::ptrdiff_t count, const double a, const double *const x, const double b,
                                 const double *const y, double *const result)
  {
    using Number = NumberFor<set>;
    for (std::ptrdiff_t i = 0; i < count; i += width<Number>)
      store_at(result + i, a * load<Number>(x + i) + b * load<Number>(y + i));
  }

  template struct CellKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
