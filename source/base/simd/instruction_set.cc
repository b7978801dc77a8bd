#include <hime/base/error.h>

#include "base/simd/instruction_set.h"

#include <algorithm>
#include <array>

namespace hime
{
  namespace
  {
    InstructionSet &chosen()
    {
#ifdef __SANITIZE_ADDRESS__
      // The wider kernels are built without the sanitizers.
      static InstructionSet set = InstructionSet::baseline;
#else
      static InstructionSet set = available_instruction_sets().back();
#endif
      return set;
    }
  }

  const char *name_of(const InstructionSet set)
  {
    constexpr std::array<const char *, 4> names = {{"scalar", "baseline", "avx2", "avx512"}};
    return names.at(static_cast<std::size_t>(set));
  }

  std::vector<InstructionSet> available_instruction_sets()
  {
    std::vector<InstructionSet> sets = {InstructionSet::scalar, InstructionSet::baseline};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      sets.push_back(InstructionSet::avx2);
    if (__builtin_cpu_supports("avx512f"))
      sets.push_back(InstructionSet::avx512);
#endif
    return sets;
  }

  InstructionSet instruction_set()
  {
    return chosen();
  }

  void use_instruction_set(const InstructionSet set)
  {
    const auto sets = available_instruction_sets();
    AssertThrow(std::count(sets.begin(), sets.end(), set) == 1, Error("This processor lacks ", name_of(set), "."));
    chosen() = set;
  }
}
