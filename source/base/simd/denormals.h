#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace hime::internal
{
  /// Treats denormal numbers as zero while it lives. They fill the space ahead of a pulse, and are slow.
  class FlushDenormals
  {
#ifdef __x86_64__
  public:
    FlushDenormals()
    {
      _mm_setcsr(saved | flush_to_zero | denormals_are_zero);
    }
    ~FlushDenormals()
    {
      _mm_setcsr(saved);
    }
    FlushDenormals(const FlushDenormals &)            = delete;
    FlushDenormals &operator=(const FlushDenormals &) = delete;

  private:
    static constexpr unsigned int flush_to_zero = 0x8000, denormals_are_zero = 0x40;

    unsigned int saved = _mm_getcsr();
#endif
  };
}
