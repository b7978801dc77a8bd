#pragma once

#include "excitation/bare/bare_field.h"

namespace hime::internal
{
  /// A bare field at t = 0, anywhere. It sums over the frequencies, which is quickest for neighbours with the same x.
  class BareSnapshot
  {
  public:
    /// The field must outlive it.
    explicit BareSnapshot(const BareField &field, bool is_imaginary = false);

    /// Goes to a point of a stratum.
    void move_to(unsigned int stratum, const Point<3> &point);

    /// Returns a quantity there, and its rate.
    std::array<Vector3, 2> operator[](unsigned int quantity) const;

  private:
    /// A segment that has reached the scene by then.
    struct Part
    {
      const BareWave   *wave;
      BareWave::Segment segment;

      /// For each frequency, at the present point.
      std::optional<BareWave::Line>     line    = {};
      std::vector<StackWave::Phasor>    phasors = {};
      std::vector<std::complex<double>> weights = {};
    };

    const BareField  &field;
    const bool        is_imaginary;
    std::vector<Part> parts;
    unsigned int      layer = 0;
  };
}
