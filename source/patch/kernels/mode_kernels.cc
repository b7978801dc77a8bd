#include "patch/kernels/batches.h"
#include "patch/solid/solid_kernels.h"

namespace hime::internal
{
  namespace
  {
    constexpr int n_points = values_of_cell * patch_width;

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
  void ModeKernels<set>::analyze(const CourseModes &modes, const double *const values)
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
  void ModeKernels<set>::synthesize(const CourseModes &modes, double *const values)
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

  template struct ModeKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
