#pragma once

#include "excitation/bare/beam_lattice.h"

namespace hime::internal
{
  /// A bare field at fixed points, as time goes on. The values depend only on the time, so a checkpoint needs nothing
  /// of it.
  class BareSignals
  {
  public:
    /// The field must outlive it.
    explicit BareSignals(const BareField &field)
      : waves(field, field.waves)
      , beams(field)
    {
    }

    /// Asks for a quantity at a point of a stratum, or a few cells beyond. Returns its number.
    std::size_t add(const unsigned int stratum, const Point<3> &point, const unsigned int quantity,
                    const bool is_imaginary = false)
    {
      beams.add(stratum, point, quantity);
      return waves.add(stratum, point, quantity, is_imaginary);
    }

    /// Throws if the tables would be too long.
    void move_to(const double time)
    {
      waves.move_to(time);
      beams.move_to(time);
    }

    /// Whether all values are zero.
    bool is_dark() const { return waves.is_dark() && beams.is_dark(); }

    Vector3 operator[](const std::size_t number) const
    {
      return beams.is_dark() ? waves[number] : waves[number] + beams[number];
    }

  private:
    WaveSignals waves;
    BeamLattice beams;
  };
}
