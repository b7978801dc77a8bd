#include "excitation/bare/bare_snapshot.h"

namespace hime::internal
{
  BareSnapshot::BareSnapshot(const BareField &field, const bool is_imaginary)
    : field(field)
    , is_imaginary(is_imaginary)
  {
    for (const std::vector<BareWave> *waves : {&field.waves, &field.waves_of_beams})
      for (const BareWave &wave : *waves)
      {
        const auto latest = std::lround(-wave.delays[0] / wave.step) + 1;
        for (std::size_t number = 0; wave.origin_of(number) < latest; ++number)
          if (auto segment = wave.segment(number); segment && segment->onset < latest)
            parts.push_back({&wave, std::move(*segment)});
      }
  }

  void BareSnapshot::move_to(const unsigned int stratum, const Point<3> &point)
  {
    layer = field.layer_of(stratum);
    for (auto &[wave, segment, line, phasors, weights] : parts)
    {
      const double sample = -wave->delay(point) / wave->step, share = segment.share_at(sample);
      weights.clear();
      if (share == 0 || !wave->covers(point))
        continue;
      if (const BareWave::Line own = wave->line_of(layer, point); !line || own < *line || *line < own)
      {
        line    = own;
        phasors = wave->phasors(segment, own);
      }

      const double angle = -2 * dealii::numbers::PI * (sample - static_cast<double>(segment.origin)) / segment.period;
      const std::complex<double> turn   = std::polar(1., angle);
      const std::complex<double> factor = wave->phase_factor(point, is_imaginary);
      std::complex<double>       phase  = 1;
      for (std::size_t i = 0; i < segment.bins.size(); ++i)
      {
        const int bin = segment.bins[i];
        phase         = i > 0 && bin == segment.bins[i - 1] + 1 ? phase * turn : std::polar(1., angle * bin);
        weights.push_back((bin == 0 ? 1 : 2) * share * phase * factor);
      }
    }
  }

  std::array<Vector3, 2> BareSnapshot::operator[](const unsigned int quantity) const
  {
    std::array<Vector3, 2> sums;
    for (const Part &part : parts)
      for (std::size_t i = 0; i < part.weights.size(); ++i)
        for (unsigned int axis = 0; axis < 3; ++axis)
        {
          const double               omega = part.segment.waves[i].omega;
          const std::complex<double> term =
            part.weights[i] * part.wave->amplitude(part.phasors[i], omega, layer, quantity, axis);
          sums[0][axis] += term.real();
          sums[1][axis] += part.segment.bins[i] > 0 ? omega * term.imag() : 0;
        }
    return sums;
  }
}
