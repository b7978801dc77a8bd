#include "patch/kernels/batches.h"
#include "patch/solid/solid_kernels.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    /// The Gauss points of a cell and of its section, if there are n along each direction.
    template <int n>
    constexpr int in_cell = n *n *n;
    template <int n>
    constexpr int in_section = n *n;

    template <typename Number, int n>
    using Block = std::array<Number, in_cell<n>>;

    /// Multiplies each line of a block along one direction by a matrix, and calls `use(i, value)` for the results.
    template <typename Number, int n, typename Entry, typename Use>
    HIME_INLINE void along(const int direction, const TensorProduct::Matrix &matrix, const int size, const Entry &entry,
                           const Use &use)
    {
      const int stride = direction == 0 ? 1 : (direction == 1 ? n : in_section<n>);
      for (int start = 0; start < size; start += stride * n)
        for (int first = start; first < start + stride; ++first)
        {
          std::array<Number, n> line;
          for (int k = 0; k < n; ++k)
            line[k] = entry(first + k * stride);
          for (int i = 0; i < n; ++i)
          {
            Number sum = matrix[i][0] * line[0];
            for (int k = 1; k < n; ++k)
              sum += matrix[i][k] * line[k];
            use(first + i * stride, sum);
          }
        }
    }

    /// Writes one component of the curl on the unit cell. `entry(block, i)` gives the vector.
    template <typename Number, int n, typename Entry>
    HIME_INLINE void find_curl(const TensorProduct::Matrix &slopes, const int a, const Entry &entry,
                               Block<Number, n> &curl)
    {
      const int b = (a + 1) % 3, c = (a + 2) % 3;
      along<Number, n>(
        b, slopes, in_cell<n>, [&](const int i) { return entry(c, i); },
        [&](const int i, const Number &value) { curl[i] = value; });
      along<Number, n>(
        c, slopes, in_cell<n>, [&](const int i) { return entry(b, i); },
        [&](const int i, const Number &value) { curl[i] -= value; });
    }

    /// Calls `function(Gauss point, its geometry in some lanes, its directions)`.
    template <int n, typename Function>
    HIME_INLINE void for_each_point(const SolidCurl &curl, const std::ptrdiff_t batch, const int lane,
                                    const Function &function)
    {
      for (int k = 0; k < n; ++k)
      {
        // A copy cannot change while the results are stored.
        std::array<double, 9> directions;
        std::copy_n(curl.directions + (batch * n + k) * 9, 9, directions.begin());
        for (int q = 0; q < in_section<n>; ++q)
          function(k * in_section<n> + q,
                   curl.geometry + (batch * in_section<n> + q) * SolidCurl::n_entries * lanes + lane,
                   directions.data());
      }
    }

    /// Calls `use(i, value)` for each entry of a product times a block.
    template <typename Number, int n, typename Use>
    HIME_INLINE void multiply_block(const std::array<TensorProduct::Matrix, 3> &product, const int n_directions,
                                    const double *const block, const Use &use)
    {
      const int        size = n_directions == 2 ? in_section<n> : in_cell<n>;
      Block<Number, n> work;
      const auto       read  = [&](const int i) { return work[i]; };
      const auto       write = [&](const int i, const Number &value) { work[i] = value; };
      along<Number, n>(
        0, product[0], size, [&](const int i) { return at<Number>(block, i); }, write);
      if (n_directions == 3)
        along<Number, n>(2, product[2], size, read, write);
      along<Number, n>(1, product[1], size, read, use);
    }

  }

  template <InstructionSet set, int n>
  void SolidKernels<set, n>::integrate_curl(const SolidCurl &curl, const Batches batches, const Components &E,
                                            double *const integrals)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      batches.count,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        // The volumes of the rule and of the curl cancel.
        const std::ptrdiff_t            first = batch * in_cell<n> * lanes + lane;
        std::array<Block<Number, n>, 3> weighted;
        for_each_point<n>(curl, batches.first + batch, lane,
                          [&](const int q, const double *const tangents, const double *const directions)
                          {
                            std::array<Number, 3> local;
                            for (int a = 0; a < 3; ++a)
                              local[a] = curl.weights[q] * (directions[3 * a] * at<Number>(E[0] + first, q) +
                                                            directions[3 * a + 1] * at<Number>(E[1] + first, q) +
                                                            directions[3 * a + 2] * at<Number>(E[2] + first, q));
                            for (int a = 0; a < 2; ++a)
                              weighted[a][q] =
                                at<Number>(tangents, 2 * a) * local[0] + at<Number>(tangents, 2 * a + 1) * local[1];
                            weighted[2][q] = at<Number>(tangents, 4) * local[2];
                          });

        // The transpose of a curl is minus the curl with the transposed slopes.
        Block<Number, n> result;
        for (int a = 0; a < 3; ++a)
        {
          find_curl<Number, n>(
            curl.transposed, a, [&](const int block, const int i) { return weighted[block][i]; }, result);
          for (int q = 0; q < in_cell<n>; ++q)
            store_at(integrals + ((3 * batch + a) * in_cell<n> + q) * lanes + lane, -result[q]);
        }
      });
  }

  template <InstructionSet set, int n>
  void SolidKernels<set, n>::add_curl(const SolidCurl &curl, const Batches batches, const double factor,
                                      const double *const u, const Components &sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      batches.count,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        const double *const             own = u + 3 * batch * in_cell<n> * lanes + lane;
        std::array<Block<Number, n>, 3> on_unit_cell;
        for (int a = 0; a < 3; ++a)
          find_curl<Number, n>(
            curl.slopes, a, [&](const int block, const int i) { return at<Number>(own, block * in_cell<n> + i); },
            on_unit_cell[a]);

        for_each_point<n>(
          curl, batches.first + batch, lane,
          [&](const int q, const double *const tangents, const double *const directions)
          {
            const Number scale = factor * at<Number>(tangents, 5), r = scale * on_unit_cell[0][q],
                         s                    = scale * on_unit_cell[1][q];
            const std::array<Number, 3> local = {{at<Number>(tangents, 0) * r + at<Number>(tangents, 2) * s,
                                                  at<Number>(tangents, 1) * r + at<Number>(tangents, 3) * s,
                                                  at<Number>(tangents, 4) * scale * on_unit_cell[2][q]}};
            for (int c = 0; c < 3; ++c)
              add_at(sums[c] + batch * in_cell<n> * lanes + lane, q,
                     directions[c] * local[0] + directions[3 + c] * local[1] + directions[6 + c] * local[2]);
          });
      });
  }

  template <InstructionSet set, int n>
  void SolidKernels<set, n>::add_loss(const SolidCurl &curl, const BlockProducts &products, const int n_batches,
                                      const double *const factors, const double *const u, double *const sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(3 * n_batches,
                           [&](const std::ptrdiff_t block, const int lane)
                           {
                             const std::ptrdiff_t first  = block * in_cell<n> * lanes + lane;
                             const Number         factor = at<Number>(factors + lane, block);
                             multiply_block<Number, n>(
                               products[block % 3], 3, u + first,
                               [&](const int q, const Number &lower) {
                                 add_at(sums + first, q, factor * (curl.weights[q] * at<Number>(u + first, q) - lower));
                               });
                           });
  }

  template <InstructionSet set, int n>
  void SolidKernels<set, n>::transform(const BlockProducts &products, const int n_directions, const int n_batches,
                                       double *const values)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      3 * n_batches,
      [&](const std::ptrdiff_t block, const int lane)
      {
        double *const own = values + block * (n_directions == 2 ? in_section<n> : in_cell<n>)*lanes + lane;
        multiply_block<Number, n>(products[block % 3], n_directions, own,
                                  [&](const int i, const Number &value) { store_at(own + i * lanes, value); });
      });
  }

  template struct SolidKernels<InstructionSet::HIME_INSTRUCTION_SET, patch_width>;
  template struct SolidKernels<InstructionSet::HIME_INSTRUCTION_SET, swept_width>;
}
