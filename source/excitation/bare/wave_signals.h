#pragma once

#include "excitation/bare/bare_field.h"

#include <map>

namespace hime::internal
{
  /// The sum of some waves of a bare field at fixed points, as time goes on. It interpolates in tables of the signals,
  /// which it renews now and then. The values depend only on the time, so a checkpoint needs nothing of it.
  class WaveSignals
  {
  public:
    /// Both must outlive it.
    WaveSignals(const BareField &field, const std::vector<BareWave> &waves);

    /// Asks for a quantity at a point of a stratum, or a few cells beyond. Returns its number.
    std::size_t add(unsigned int stratum, const Point<3> &point, unsigned int quantity, bool is_imaginary = false);

    /// Throws if the tables would be too long.
    void move_to(double time);

    /// Whether all values are zero.
    bool is_dark() const { return was_dark; }

    const Vector3 &operator[](const std::size_t number) const { return values[number]; }

  private:
    static constexpr int width = 8;

    /// A value takes a multiple of a signal, with one of the delays.
    struct Use
    {
      unsigned int value, signal, delay;
      double       weight;
    };

    /// What one wave adds.
    struct Table
    {
      /// For each line, and the real or the imaginary part of each quantity, the number of its signal.
      std::map<BareWave::Line, std::map<std::pair<unsigned int, bool>, unsigned int>> lines = {};

      /// Each component is empty while it is zero. The others have the samples from `begin` up to `end`.
      std::vector<std::array<std::vector<double>, 3>> signals = {};
      long                                            begin = 0, end = 0;

      /// It lacks what came before this sample, and the segments from this one on.
      long        oldest       = std::numeric_limits<long>::min();
      std::size_t next_segment = 0;

      /// The numbers of the different delays. For each of those, the first sample and the weights at present.
      std::map<double, unsigned int>                          delays   = {};
      std::vector<std::pair<long, std::array<double, width>>> stencils = {};

      std::vector<Use> uses = {};
    };

    /// Makes it hold the samples from `first` up to `last`.
    static void renew(const BareWave &wave, Table &table, long first, long last);
    static void add_segment(const BareWave &wave, const BareWave::Segment &segment, Table &table, long first);

    void interpolate(const BareWave &wave, Table &table, double time);

    const BareField             &field;
    const std::vector<BareWave> &waves;
    std::vector<Table>           tables;
    std::vector<Vector3>         values;
    bool                         was_dark = true;
  };
}
