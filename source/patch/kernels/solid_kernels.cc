#include "patch/kernels/batches.h"
#include "patch/solid/solid_kernels.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    constexpr int n_points = values_of_solid;

    template <typename Number>
    using Block = std::array<Number, n_points>;

    /// Multiplies each line of a block along one direction by a matrix, and calls `use(i, value)` for the results.
    template <typename Number, typename Entry, typename Use>
    HIME_INLINE void along(const int direction, const TensorProduct::Matrix &matrix, const int size, const Entry &entry,
                           const Use &use)
    {
      const int stride = direction == 0 ? 1 : (direction == 1 ? patch_width : values_of_cell);
      for (int start = 0; start < size; start += stride * patch_width)
        for (int first = start; first < start + stride; ++first)
        {
          std::array<Number, patch_width> line;
          for (int k = 0; k < patch_width; ++k)
            line[k] = entry(first + k * stride);
          for (int i = 0; i < patch_width; ++i)
          {
            Number sum = matrix[i][0] * line[0];
            for (int k = 1; k < patch_width; ++k)
              sum += matrix[i][k] * line[k];
            use(first + i * stride, sum);
          }
        }
    }

    /// Writes one component of the curl on the unit cell. `entry(block, i)` gives the vector.
    template <typename Number, typename Entry>
    HIME_INLINE void find_curl(const TensorProduct::Matrix &slopes, const int a, const Entry &entry,
                               Block<Number> &curl)
    {
      const int b = (a + 1) % 3, c = (a + 2) % 3;
      along<Number>(
        b, slopes, n_points, [&](const int i) { return entry(c, i); },
        [&](const int i, const Number &value) { curl[i] = value; });
      along<Number>(
        c, slopes, n_points, [&](const int i) { return entry(b, i); },
        [&](const int i, const Number &value) { curl[i] -= value; });
    }

    /// Calls `function(Gauss point, its geometry in some lanes, its directions)`.
    template <typename Function>
    HIME_INLINE void for_each_point(const SolidCurl &curl, const std::ptrdiff_t batch, const int lane,
                                    const Function &function)
    {
      for (int k = 0; k < patch_width; ++k)
      {
        // A copy cannot change while the results are stored.
        std::array<double, 9> directions;
        std::copy_n(curl.directions + (batch * patch_width + k) * 9, 9, directions.begin());
        for (int q = 0; q < values_of_cell; ++q)
          function(k * values_of_cell + q,
                   curl.geometry + (batch * values_of_cell + q) * SolidCurl::n_entries * lanes + lane,
                   directions.data());
      }
    }

    /// Calls `use(i, value)` for each entry of a product times a block.
    template <typename Number, typename Use>
    HIME_INLINE void multiply_block(const std::array<TensorProduct::Matrix, 3> &product, const int n_directions,
                                    const double *const block, const Use &use)
    {
      const int     size = n_directions == 2 ? values_of_cell : n_points;
      Block<Number> work;
      const auto    read  = [&](const int i) { return work[i]; };
      const auto    write = [&](const int i, const Number &value) { work[i] = value; };
      along<Number>(
        0, product[0], size, [&](const int i) { return at<Number>(block, i); }, write);
      if (n_directions == 3)
        along<Number>(2, product[2], size, read, write);
      along<Number>(1, product[1], size, read, use);
    }

    /// Calls `function(block, place in a mode, place in the first layer)` for each line of points along the course, as
    /// far as it lies in `count` SIMD numbers that follow each other.
    template <typename Number, int count, typename Function>
    HIME_INLINE void for_each_line(const CourseModes &modes, const Function &function)
    {
      static_assert(values_of_batch % (count * width<Number>) == 0);
      for (std::ptrdiff_t block = 0; block < 3 * modes.n_batches; ++block)
        for (int i = 0; i < values_of_batch; i += count * width<Number>)
          function(block % 3, block * values_of_batch + i, block * n_points * lanes + i);
    }

    /// The sums that run side by side in a transform.
    constexpr int n_sums = 6;
  }

  template <InstructionSet set>
  void SolidKernels<set>::integrate_curl(const SolidCurl &curl, const int n_batches, const Components &E,
                                         double *const integrals)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      n_batches,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        // The volumes of the rule and of the curl cancel.
        const std::ptrdiff_t         first = batch * n_points * lanes + lane;
        std::array<Block<Number>, 3> weighted;
        for_each_point(curl, batch, lane,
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
        Block<Number> result;
        for (int a = 0; a < 3; ++a)
        {
          find_curl<Number>(
            curl.transposed, a, [&](const int block, const int i) { return weighted[block][i]; }, result);
          for (int q = 0; q < n_points; ++q)
            store_at(integrals + ((3 * batch + a) * n_points + q) * lanes + lane, -result[q]);
        }
      });
  }

  template <InstructionSet set>
  void SolidKernels<set>::add_curl(const SolidCurl &curl, const int n_batches, const double *const factors,
                                   const double *const u, const Components &sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      n_batches,
      [&](const std::ptrdiff_t batch, const int lane)
      {
        if (factors[batch] == 0)
          return;
        const double *const          own = u + 3 * batch * n_points * lanes + lane;
        std::array<Block<Number>, 3> on_unit_cell;
        for (int a = 0; a < 3; ++a)
          find_curl<Number>(
            curl.slopes, a, [&](const int block, const int i) { return at<Number>(own, block * n_points + i); },
            on_unit_cell[a]);

        for_each_point(
          curl, batch, lane,
          [&](const int q, const double *const tangents, const double *const directions)
          {
            const Number scale = factors[batch] * at<Number>(tangents, 5), r = scale * on_unit_cell[0][q],
                         s                    = scale * on_unit_cell[1][q];
            const std::array<Number, 3> local = {{at<Number>(tangents, 0) * r + at<Number>(tangents, 2) * s,
                                                  at<Number>(tangents, 1) * r + at<Number>(tangents, 3) * s,
                                                  at<Number>(tangents, 4) * scale * on_unit_cell[2][q]}};
            for (int c = 0; c < 3; ++c)
              add_at(sums[c] + batch * n_points * lanes + lane, q,
                     directions[c] * local[0] + directions[3 + c] * local[1] + directions[6 + c] * local[2]);
          });
      });
  }

  template <InstructionSet set>
  void SolidKernels<set>::add_loss(const SolidCurl &curl, const BlockProducts &products, const int n_batches,
                                   const double *const factors, const double *const u, double *const sums)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(3 * n_batches,
                           [&](const std::ptrdiff_t block, const int lane)
                           {
                             const std::ptrdiff_t first  = block * n_points * lanes + lane;
                             const Number         factor = at<Number>(factors + lane, block);
                             multiply_block<Number>(
                               products[block % 3], 3, u + first,
                               [&](const int q, const Number &lower) {
                                 add_at(sums + first, q, factor * (curl.weights[q] * at<Number>(u + first, q) - lower));
                               });
                           });
  }

  template <InstructionSet set>
  void SolidKernels<set>::transform(const BlockProducts &products, const int n_directions, const int n_batches,
                                    double *const values)
  {
    using Number = NumberFor<set>;
    for_each_lanes<Number>(
      3 * n_batches,
      [&](const std::ptrdiff_t block, const int lane)
      {
        double *const own = values + block * (n_directions == 2 ? values_of_cell : n_points) * lanes + lane;
        multiply_block<Number>(products[block % 3], n_directions, own,
                               [&](const int i, const Number &value) { store_at(own + i * lanes, value); });
      });
  }

  template <InstructionSet set>
  void SolidKernels<set>::analyze(const CourseModes &modes, const double *const values)
  {
    using Number                      = NumberFor<set>;
    const std::ptrdiff_t layer_length = std::ptrdiff_t(3) * modes.n_batches * n_points * lanes;
    for_each_line<Number, n_sums>(modes,
                                  [&](const int block, const std::ptrdiff_t in_mode, const std::ptrdiff_t in_layer)
                                  {
                                    const double *factor = modes.values[block / 2];
                                    for (int mode = 0; mode < modes.n_modes; ++mode)
                                    {
                                      std::array<Number, n_sums> sums;
                                      sums.fill(0.);
                                      for (int layer = 0; layer < modes.n_layers; ++layer)
                                        for (int k = 0; k < patch_width; ++k, ++factor)
                                          for (int s = 0; s < n_sums; ++s)
                                            sums[s] += *factor * load<Number>(values + in_layer + layer * layer_length +
                                                                              k * values_of_batch + s * width<Number>);
                                      for (int s = 0; s < n_sums; ++s)
                                        store_at(modes.amplitudes[mode] + in_mode + s * width<Number>, sums[s]);
                                    }
                                  });
  }

  template <InstructionSet set>
  void SolidKernels<set>::synthesize(const CourseModes &modes, double *const values)
  {
    using Number                      = NumberFor<set>;
    const std::ptrdiff_t layer_length = std::ptrdiff_t(3) * modes.n_batches * n_points * lanes;
    const int            n_places     = modes.n_layers * patch_width;
    for_each_line<Number, n_sums>(modes,
                                  [&](const int block, const std::ptrdiff_t in_mode, const std::ptrdiff_t in_layer)
                                  {
                                    for (int place = 0; place < n_places; ++place)
                                    {
                                      std::array<Number, n_sums> sums;
                                      sums.fill(0.);
                                      for (int mode = 0; mode < modes.n_modes; ++mode)
                                        for (int s = 0; s < n_sums; ++s)
                                          sums[s] += modes.values[block / 2][mode * n_places + place] *
                                                     load<Number>(modes.amplitudes[mode] + in_mode + s * width<Number>);
                                      for (int s = 0; s < n_sums; ++s)
                                        store_at(values + in_layer + place / patch_width * layer_length +
                                                   place % patch_width * values_of_batch + s * width<Number>,
                                                 sums[s]);
                                    }
                                  });
  }

  template struct SolidKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
