#pragma once

#include "excitation/band.h"
#include "excitation/bare/ray.h"
#include "excitation/bare/stack_wave.h"
#include "geometry/box.h"

namespace hime::internal
{
  class RealFft;

  /// What can be asked of a bare field. The polarization of pole m is `first_pole + m`.
  namespace BareQuantity
  {
    constexpr unsigned int electric = 0, curl = 1, magnetic = 2, first_pole = 3;
  }

  /// The field that one plane wave makes in a stack without bodies, for any waveform.
  ///
  /// Along the layers it only shifts in time, so it is a signal for each x. The waveform may never end, so smooth
  /// windows cut it into segments. Each is taken apart into frequencies, whose waves in the stack are known.
  class BareWave
  {
  public:
    /// `reach` holds all places that will be asked about. The source must outlive it. Its band comes from
    /// band_within().
    BareWave(Stack stack, const Source &source, const std::optional<SourceBand> &band, Ray ray, const Box<3> &domain,
             const Box<3> &reach, double spacing);

    /// The band of all that a source sends into a box.
    static std::optional<SourceBand> band_within(const Stack &stack, const Source &source, const Box<3> &reach,
                                                 double spacing);

    /// A plane wave goes on beyond its reach, and a beam ends there.
    bool covers(const Point<3> &point) const { return !is_of_beam || reach.contains(point); }

    /// The factor between the complex signal of its line and the field at a point, whose real or imaginary part is
    /// wanted.
    std::complex<double> phase_factor(const Point<3> &point, bool is_imaginary) const;

    /// All points with the same line share their signal.
    struct Line
    {
      unsigned int layer;
      double       x;

      /// The way along the layers. It is left at zero unless the wave enters at an angle through poles, whose
      /// dispersion changes the signal on that way.
      double way;

      bool operator<(const Line &other) const
      {
        return std::tie(layer, x, way) < std::tie(other.layer, other.x, other.way);
      }
    };

    Line line_of(unsigned int layer, const Point<3> &point) const;

    /// A point sees sample n of its line at the time n * step + delay.
    double delay(const Point<3> &point) const { return slowness * way_to(point); }

    /// The answer of the stack to one segment of the waveform.
    struct Segment
    {
      /// The number of the first sample of its Fourier series, and the period of that in samples.
      long origin;
      int  period;

      /// The bins of the frequencies that matter, and their waves.
      std::vector<int>       bins  = {};
      std::vector<StackWave> waves = {};

      /// It is kept from `begin` up to `end`, and fades in and out over `fade` samples. Before `onset` it is too faint
      /// to matter for initial values.
      long begin = 0, end = 0, fade = 0, onset = 0;

      double share_at(double sample) const;
    };

    /// A segment is zero before this sample.
    long origin_of(std::size_t number) const;

    /// There is none where the waveform is silent. Throws if the stack rings for too long.
    std::optional<Segment> segment(std::size_t number) const;

    /// For each frequency of a segment.
    std::vector<StackWave::Phasor> phasors(const Segment &segment, const Line &line) const;

    /// A component of a quantity, from the phasor of a wave in a layer.
    std::complex<double> amplitude(const StackWave::Phasor &phasor, double omega, unsigned int layer,
                                   unsigned int quantity, unsigned int axis) const;

    /// Leaves a whole period of its real or its imaginary part in the samples of `fft`, unless it is zero throughout.
    /// Returns whether it did.
    bool synthesize(const Segment &segment, const std::vector<StackWave::Phasor> &phasors, unsigned int layer,
                    unsigned int quantity, unsigned int axis, RealFft &fft, bool is_imaginary = false) const;

    /// The time between samples.
    double step;

    /// The least and the largest delay within its reach.
    std::array<double, 2> delays;

  private:
    double way_to(const Point<3> &point) const { return incidence.along * (point - entrance); }

    /// The amplitudes in s and p, from the origin of a segment on, in its window.
    std::array<std::vector<double>, 2> windowed_samples(std::size_t number) const;

    void find_waves(const std::array<std::vector<double>, 2> &samples, Segment &segment, RealFft &fft) const;

    /// For each sample of a period, the largest component of E on some lines across each layer.
    std::vector<double> envelope(const Segment &segment, RealFft &fft) const;

    Stack         stack;
    const Source *source;
    Ray           ray;
    bool          is_of_beam;
    Incidence     incidence;
    Box<3>        reach;

    /// The corner of the domain that the wave meets first, and the time at which it sees what the origin sees at t = 0.
    Point<3> entrance;
    double   arrival;

    double slowness;
    bool   changes_on_its_way;

    /// The largest value of the waveform that is known in advance.
    double peak = 0;

    /// In samples: a typical period, the time to cross the stack, and the middle of the first window's rise.
    long typical_period, transit, start;
  };
}
