#pragma once

#include <hime/base/types.h>

#include <complex>
#include <functional>

namespace hime::internal
{
  /// A plane wave that a source sends, as far as it differs from the one that the source itself describes.
  struct Ray
  {
    Vector3 direction;

    /// The wave vector along the slabs, if a Bloch vector fixes that. The field is then complex, and has positive
    /// frequencies alone. So its real part is a wave that travels one way along the slabs.
    Vector3 lateral = {};

    /// It sends the waveform this much later.
    double lag = 0;

    /// A factor on the amplitude at each angular frequency, if any, and for how long that answers before its cause.
    std::function<std::complex<double>(double)> filter         = {};
    double                                      lead_of_filter = 0;
  };
}
