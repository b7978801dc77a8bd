#include "base/lagrange.h"
#include "excitation/bare/real_fft.h"
#include "excitation/bare/wave_signals.h"
#include "input/limits.h"
#include "input/subjects.h"

#include <numeric>

namespace hime::internal
{
  WaveSignals::WaveSignals(const BareField &field, const std::vector<BareWave> &waves)
    : field(field)
    , waves(waves)
    , tables(waves.size())
  {
  }

  std::size_t WaveSignals::add(const unsigned int stratum, const Point<3> &point, const unsigned int quantity,
                               const bool is_imaginary)
  {
    for (std::size_t w = 0; w < tables.size(); ++w)
    {
      Table &table = tables[w];
      Assert(table.next_segment == 0, dealii::ExcMessage("Signals that are in use take no more points."));
      const std::complex<double> factor = waves[w].covers(point) ? waves[w].phase_factor(point, is_imaginary) : 0;
      for (const auto &[part, weight] : {std::pair(false, factor.real()), {true, -factor.imag()}})
        if (weight != 0)
        {
          const unsigned int signal = table.lines[waves[w].line_of(field.layer_of(stratum), point)]
                                        .try_emplace({quantity, part}, table.signals.size())
                                        .first->second;
          const unsigned int delay = table.delays.try_emplace(waves[w].delay(point), table.delays.size()).first->second;
          table.signals.resize(std::max<std::size_t>(table.signals.size(), signal + 1));
          table.stencils.resize(table.delays.size());
          table.uses.push_back({static_cast<unsigned int>(values.size()), signal, delay, weight});
        }
    }
    values.emplace_back();
    return values.size() - 1;
  }

  void WaveSignals::move_to(const double time)
  {
    if (!std::exchange(was_dark, true))
      std::fill(values.begin(), values.end(), Vector3());
    for (std::size_t w = 0; w < tables.size(); ++w)
    {
      const BareWave &wave  = waves[w];
      const long      first = std::lround((time - wave.delays[1]) / wave.step) - width;
      const long      last  = std::lround((time - wave.delays[0]) / wave.step) + width;
      renew(wave, tables[w], first, last);
      if (first < tables[w].end && last > tables[w].begin)
        interpolate(wave, tables[w], time);
    }
  }

  void WaveSignals::renew(const BareWave &wave, Table &table, const long first, const long last)
  {
    if (first < table.oldest)
    {
      std::fill(table.signals.begin(), table.signals.end(), std::array<std::vector<double>, 3>());
      table.begin = table.end = 0;
      table.next_segment      = 0;
    }

    // The start of a run looks a step back.
    for (const long kept = first - 2L * width; wave.origin_of(table.next_segment) < last; ++table.next_segment)
    {
      table.oldest = kept;
      if (const auto segment = wave.segment(table.next_segment); segment && segment->end > kept)
        add_segment(wave, *segment, table, kept);
    }
  }

  void WaveSignals::add_segment(const BareWave &wave, const BareWave::Segment &segment, Table &table, const long first)
  {
    // Zeros at both ends give each stencil that meets a signal its full width.
    const bool goes_on = table.end > std::max(first, table.begin);
    const long begin   = std::max(first, std::min(segment.begin - width, goes_on ? table.begin : segment.begin));
    const long end     = std::max(segment.end + width, goes_on ? table.end : begin);
    AssertThrow(3. * sizeof(double) * static_cast<double>(table.signals.size()) * static_cast<double>(end - begin) <=
                  Limits::bytes_of_samples,
                Fault(Subjects::sources, "the field of the bare slabs would take more than ",
                      Limits::bytes_of_samples / 1e9,
                      " GB, since they ring for long, or the wave enters at an angle through a material with poles."));

    const long          from = std::max(begin, segment.begin);
    std::vector<double> shares;
    for (long n = from; n < segment.end; ++n)
      shares.push_back(segment.share_at(static_cast<double>(n)));

    RealFft fft(segment.period);
    for (const auto &[line, quantities] : table.lines)
    {
      const std::vector<StackWave::Phasor> phasors = wave.phasors(segment, line);
      for (const auto &[quantity, number] : quantities)
        for (unsigned int axis = 0; axis < 3; ++axis)
        {
          std::vector<double> &signal = table.signals[number][axis];
          const bool grows = wave.synthesize(segment, phasors, line.layer, quantity.first, axis, fft, quantity.second);
          if (!grows && signal.empty())
            continue;

          std::vector<double> renewed(end - begin);
          for (long n = std::max(begin, table.begin); n < table.end && goes_on && !signal.empty(); ++n)
            renewed[n - begin] = signal[n - table.begin];
          for (long n = from; n < segment.end && grows; ++n)
            renewed[n - begin] += shares[n - from] * fft.samples[n - segment.origin];
          signal = std::move(renewed);
        }
    }
    table.begin = begin;
    table.end   = end;
  }

  void WaveSignals::interpolate(const BareWave &wave, Table &table, const double time)
  {
    was_dark = false;
    for (const auto &[delay, number] : table.delays)
    {
      auto &[first, weights] = table.stencils[number];
      const double place     = (time - delay) / wave.step;
      first                  = std::lround(std::floor(place)) - (width / 2 - 1);
      for (int i = 0; i < width; ++i)
        weights[i] = lagrange_weight(i, width, place - static_cast<double>(first));
    }

    for (const Use &use : table.uses)
      if (const auto &[first, weights] = table.stencils[use.delay]; first >= table.begin && first + width <= table.end)
        for (unsigned int axis = 0; axis < 3; ++axis)
          if (const std::vector<double> &signal = table.signals[use.signal][axis]; !signal.empty())
            values[use.value][axis] +=
              use.weight * std::inner_product(weights.begin(), weights.end(), &signal[first - table.begin], 0.);
  }
}
