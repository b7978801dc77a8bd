#include "patch/cell_kernels.h"
#include "patch/kernels/batches.h"

namespace hime::internal
{
  namespace
  {
    constexpr int n = patch_width;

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

    constexpr int rows = Condensation::rows;

    /// Calls `function(entries, unknowns)` for some lanes at a time.
    template <typename Number, typename Function>
    HIME_INLINE void for_each_cell(const Condensation &cells, const int n_batches, double *const values,
                                   const Function &function)
    {
      for_each_lanes<Number>(n_batches,
                             [&](const std::ptrdiff_t batch, const int lane)
                             {
                               const std::ptrdiff_t first = batch * cells.n_entries() * lanes + lane;
                               double *const        own   = values + batch * cells.length + lane;
                               if (cells.entries != nullptr)
                                 function(cells.entries + first, own);
                               else
                                 function(cells.rounded_entries + first, own);
                             });
    }

    /// A group of rows times the first entries of a vector. It moves on to the next group.
    template <typename Number, typename Entry>
    HIME_INLINE std::array<Number, rows> group_times(const Entry *&entries, const Number *const vector, const int count)
    {
      std::array<Number, rows> sums;
      sums.fill(0.);
      for (int j = 0; j < count; ++j, entries += rows * lanes)
        for (int r = 0; r < rows; ++r)
          sums[r] += load<Number>(entries + r * lanes) * vector[j];
      return sums;
    }

    /// The same with the transpose, added to the first entries of a vector.
    template <typename Number, typename Entry>
    HIME_INLINE void add_transposed(const Entry *&entries, const std::array<Number, rows> &factors,
                                    Number *const vector, const int count)
    {
      for (int j = 0; j < count; ++j, entries += rows * lanes)
      {
        Number sum = vector[j];
        for (int r = 0; r < rows; ++r)
          sum += load<Number>(entries + r * lanes) * factors[r];
        vector[j] = sum;
      }
    }

    /// It leaves L⁻¹ times the right side in the places of the inner unknowns.
    template <typename Number, typename Entry>
    void condense_cells(const Condensation &cells, const Entry *entries, double *const own)
    {
      std::array<Number, Condensation::most_inner> given, half;
      for (int i = 0; i < cells.n_inner; ++i)
        given[i] = load<Number>(own + cells.inner[i]);
      for (int i = 0; i < cells.n_inner; i += rows)
      {
        const auto sums = group_times(entries, given.data(), i + rows);
        for (int r = 0; r < rows; ++r)
          store_at(own + cells.inner[i + r], half[i + r] = sums[r]);
      }
      for (int o = 0; o < cells.n_outer; o += rows)
      {
        const auto sums = group_times(entries, half.data(), cells.n_inner);
        for (int r = 0; r < rows; ++r)
          add_at(own + cells.outer[o + r], 0, -sums[r]);
      }
    }

    template <typename Number, typename Entry>
    void expand_cells(const Condensation &cells, const Entry *entries, double *const own)
    {
      std::array<Number, Condensation::most_inner> half, solution;
      std::array<Number, rows>                     factors;
      for (int i = 0; i < cells.n_inner; ++i)
      {
        half[i]     = load<Number>(own + cells.inner[i]);
        solution[i] = 0.;
      }
      const Entry *couplings = entries + (cells.n_entries() - cells.n_inner * cells.n_outer) * lanes;
      for (int o = 0; o < cells.n_outer; o += rows)
      {
        for (int r = 0; r < rows; ++r)
          factors[r] = -load<Number>(own + cells.outer[o + r]);
        add_transposed(couplings, factors, half.data(), cells.n_inner);
      }
      for (int i = 0; i < cells.n_inner; i += rows)
      {
        for (int r = 0; r < rows; ++r)
          factors[r] = half[i + r];
        add_transposed(entries, factors, solution.data(), i + rows);
      }
      for (int i = 0; i < cells.n_inner; ++i)
        store_at(own + cells.inner[i], solution[i]);
    }
  }

  template <InstructionSet set>
  void CellKernels<set>::integrate_curl(const CellCurl &curl, const Batches batches, const Components &E,
                                        double *const integrals)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      batches.count,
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
            const double *const tangent =
              curl.tangents + (4 * (batches.first + batch) + 2 * k) * values_of_batch + lane;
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
  void CellKernels<set>::add_curl(const CellCurl &curl, const Batches batches, const double factor,
                                  const double *const u, const Components &sums)
  {
    using Number                      = NumberFor<set>;
    const double *const inverse_areas = curl.inverse_areas + std::ptrdiff_t(batches.first) * values_of_batch;
    for_each_lanes<Number>(batches.count,
                           [&](const std::ptrdiff_t batch, const int lane)
                           {
                             const std::ptrdiff_t first = batch * values_of_batch + lane;
                             for (int k = 0; k < 2; ++k)
                             {
                               const double *const block =
                                 u + (curl.is_in_plane ? batch : 2 * batch + k) * values_of_batch + lane;
                               const auto add = [&](const int q, const Number &on_unit_cell)
                               {
                                 const Number value = factor * at<Number>(inverse_areas + first, q) * on_unit_cell;
                                 if (!curl.is_in_plane)
                                   return add_at(sums[0] + first, q, value);
                                 const double *const tangent =
                                   curl.tangents + (4 * (batches.first + batch) + 2 * k) * values_of_batch + lane;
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
    for_each_cell<NumberFor<set>>(cells, n_batches, values,
                                  [&](const auto *entries, double *own)
                                  { condense_cells<NumberFor<set>>(cells, entries, own); });
  }

  template <InstructionSet set>
  void CellKernels<set>::expand(const Condensation &cells, const int n_batches, double *const values)
  {
    for_each_cell<NumberFor<set>>(cells, n_batches, values,
                                  [&](const auto *entries, double *own)
                                  { expand_cells<NumberFor<set>>(cells, entries, own); });
  }

  template <InstructionSet set>
  void CellKernels<set>::finish_solves(const std::ptrdiff_t count, const SolveShares shares, double *const u,
                                       double *const u_t, const double *const u_tt, const double *const u_before,
                                       double *const memory, double *const integral, double *const lost)
  {
    using Number = NumberFor<set>;
    for (std::ptrdiff_t i = 0; i < count; i += width<Number>)
    {
      const Number first = load<Number>(u + i), second = load<Number>(u_tt + i), now = first - shares.of_u * second;
      store_at(lost + i, first - shares.of_loss * second);
      store_at(u + i, now);
      store_at(u_t + i, 1 / shares.dt * (now - load<Number>(u_before + i)) + shares.dt / 2 * second);
      store_at(memory + i, shares.fading * load<Number>(memory + i));
      store_at(integral + i, load<Number>(integral + i) + shares.dt * (now + shares.dt * shares.dt / 24 * second));
    }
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
