#pragma once

#include <vector>

namespace hime
{
  /// The kernels are compiled once for each of these. `baseline` is the SIMD that every processor of the
  /// architecture has, such as SSE2.
  enum class InstructionSet
  {
    scalar,
    baseline,
    avx2,
    avx512
  };

  const char *name_of(InstructionSet set);

  /// Those that this processor runs, the widest last.
  std::vector<InstructionSet> available_instruction_sets();

  /// The one in use: the widest, unless use_instruction_set() chose another.
  InstructionSet instruction_set();

  void use_instruction_set(InstructionSet set);
}
