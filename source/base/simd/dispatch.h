#pragma once

#include "base/simd/instruction_set.h"

#include <type_traits>

namespace hime::internal
{
  /// Calls `function` with the instruction set in use as a compile-time constant.
  template <typename Function>
  void dispatch(const Function &function)
  {
    switch (instruction_set())
    {
#ifdef __x86_64__
    case InstructionSet::avx512:
      return function(std::integral_constant<InstructionSet, InstructionSet::avx512>());
    case InstructionSet::avx2:
      return function(std::integral_constant<InstructionSet, InstructionSet::avx2>());
#endif
    case InstructionSet::scalar:
      return function(std::integral_constant<InstructionSet, InstructionSet::scalar>());
    default:
      return function(std::integral_constant<InstructionSet, InstructionSet::baseline>());
    }
  }
}
