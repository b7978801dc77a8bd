#include "base/simd.h"
#include "scheme/extrapolation.h"

namespace hime::internal
{
  template <InstructionSet set>
  void extrapolate(double *const face, const int count, const int outward, const int n_lines, const unsigned int order)
  {
    using Number = NumberFor<set>;
    for (int line = 1; line <= n_lines; ++line)
      for (int i = 0; i < count; i += width<Number>)
      {
        double *const ghost = face + static_cast<std::ptrdiff_t>(line) * outward + i;
        const auto    u     = [&](const std::ptrdiff_t back) { return load<Number>(ghost - back * outward); };
        store_at(ghost, order == 2 ? 3. * (u(1) - u(2)) + u(3) : 5. * (u(1) - u(4)) - 10. * (u(2) - u(3)) + u(5),
                 count - i);
      }
  }

  template void extrapolate<InstructionSet::HIME_INSTRUCTION_SET>(double *, int, int, int, unsigned int);
}
