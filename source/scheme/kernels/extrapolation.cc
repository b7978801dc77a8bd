#include "base/simd/simd.h"
#include "scheme/interface/extrapolation.h"

namespace hime::internal
{
  namespace
  {
    /// From `u(1)`, the last value, back to `u(order + 1)`.
    template <typename Function>
    HIME_INLINE auto next_value(const Function &u, const unsigned int order)
    {
      return order == 2 ? 3. * (u(1) - u(2)) + u(3) : 5. * (u(1) - u(4)) - 10. * (u(2) - u(3)) + u(5);
    }
  }

  template <InstructionSet set>
  void extrapolate(double *const face, const int count, const int outward, const int n_lines, const unsigned int order)
  {
    using Number = NumberFor<set>;
    for (int line = 1; line <= n_lines; ++line)
      for (int i = 0; i < count; i += width<Number>)
      {
        double *const ghost = face + static_cast<std::ptrdiff_t>(line) * outward + i;
        const auto    u     = [&](const std::ptrdiff_t back) { return load<Number>(ghost - back * outward); };
        store_at(ghost, next_value(u, order), count - i);
      }
  }

  template <InstructionSet set>
  void extrapolate_change(const double *const now, double *const before, const int count, const int outward)
  {
    using Number = NumberFor<set>;
    for (int i = outward; i < outward + count; i += width<Number>)
    {
      const auto change = [&](const std::ptrdiff_t back)
      { return load<Number>(now + i - back * outward) - load<Number>(before + i - back * outward); };
      store_at(before + i, load<Number>(now + i) - next_value(change, 4), outward + count - i);
    }
  }

  template void extrapolate_change<InstructionSet::HIME_INSTRUCTION_SET>(const double *, double *, int, int);
  template void extrapolate<InstructionSet::HIME_INSTRUCTION_SET>(double *, int, int, int, unsigned int);
}
