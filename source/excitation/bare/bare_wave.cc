#include "excitation/bare/bare_wave.h"
#include "excitation/bare/beam_rays.h"
#include "excitation/bare/real_fft.h"
#include "input/subjects.h"

namespace hime::internal
{
  namespace
  {
    /// In typical periods: the length of a segment, half the rise of its window, the room for what comes early beyond
    /// total reflection, and the fade at its ends. So slow a rise adds no static part to a wave.
    constexpr long periods_of_segment = 32, periods_of_rise = 8, periods_of_precursor = 8, periods_of_fade = 3;

    /// The samples in a period of the highest frequency of the waveform.
    constexpr double samples_of_fastest = 12;

    /// Shares of the peak: what is left out of a signal, of initial values, and of the waveform or its spectrum.
    constexpr double faint_signal = 1e-8, faint_at_start = 1e-7, silence = 1e-12;

    /// A tail that falls only with a power of the time is cut at the first share. One above the second is refused.
    constexpr double slow_tail = 1e-5, largest_tail = 1e-4;

    constexpr int longest_period = 1 << 21;

    /// It rises from 0 at -1 to 1 at 1.
    double smooth_step(const double x)
    {
      return std::erfc(-5 * x) / 2;
    }

    double speed_at_entrance(const Stack &stack, const Vector3 &direction)
    {
      const Stack::Layer &first = direction[0] < 0 ? stack.layers.back() : stack.layers.front();
      return 1 / std::sqrt(first.medium.permittivity * first.permeability);
    }
  }

  std::optional<SourceBand> BareWave::band_within(const Stack &stack, const Source &source, const Box<3> &reach,
                                                  const double spacing)
  {
    const Vector3 direction = source.travel_direction();
    const double  speed     = speed_at_entrance(stack, direction);
    return band_of(source, {-(direction * first_corner(reach, -direction)) / speed, spacing / speed / 2});
  }

  BareWave::BareWave(Stack given_stack, const Source &source, const std::optional<SourceBand> &band, Ray given_ray,
                     const Box<3> &domain, const Box<3> &reach, const double spacing)
    : stack(std::move(given_stack))
    , source(&source)
    , ray(std::move(given_ray))
    , is_of_beam(source.focus().has_value())
    , incidence(ray.direction, ray.lateral)
    , reach(reach)
    , entrance(first_corner(domain, ray.direction))
  {
    const double speed = speed_at_entrance(stack, ray.direction);
    arrival            = ray.direction * entrance / speed + ray.lag;
    slowness           = incidence.sine / speed;
    changes_on_its_way =
      incidence.sine > 0 && !(ray.direction[0] < 0 ? stack.layers.back() : stack.layers.front()).medium.poles.empty();
    delays = {{delay(first_corner(reach, incidence.along)), delay(first_corner(reach, -incidence.along))}};

    const double finest = spacing / speed / 2, two_pi = 2 * dealii::numbers::PI;
    const bool   is_wave = band && band->typical > 0;
    step                 = is_wave ? std::max(finest, two_pi / (samples_of_fastest * band->extent)) : finest;
    typical_period       = is_wave ? std::lround(std::clamp(two_pi / (band->typical * step), 8., 512.)) : 64;
    peak                 = band ? band->peak : 0;

    // The windows must leave a filter its time.
    const double least_period = ray.lead_of_filter / (periods_of_precursor * step);
    AssertThrow(
      least_period < longest_period / 256.,
      Fault(Subjects::sources, "the wave comes too close to grazing the slabs. Leave the lowest frequencies out."));
    typical_period = std::max(typical_period, std::lround(std::ceil(least_period)));

    double crossing = 0;
    for (const Stack::Layer &layer : stack.layers)
    {
      const double permittivity = std::max(layer.medium.permittivity, is_wave ? layer.medium(band->typical).real() : 0);
      const double thickness =
        layer.to - layer.from + (reach.upper - domain.upper)[0] + (domain.lower - reach.lower)[0];
      crossing += std::sqrt(permittivity * layer.permeability) * thickness;
    }
    transit = std::lround(std::ceil((crossing + (changes_on_its_way ? delays[1] - delays[0] : 0)) / step));

    // All that lies within reach at t = 0 comes after the rise.
    start = std::lround(std::floor(-delays[1] / step)) - 2 * transit - (periods_of_rise + 1) * typical_period;
  }

  std::complex<double> BareWave::phase_factor(const Point<3> &point, const bool is_imaginary) const
  {
    return std::polar(1., ray.lateral * point) * (is_imaginary ? std::complex<double>(0, -1) : 1);
  }

  BareWave::Line BareWave::line_of(const unsigned int layer, const Point<3> &point) const
  {
    return {layer, point[0], changes_on_its_way ? way_to(point) : 0};
  }

  long BareWave::origin_of(const std::size_t number) const
  {
    return start +
           (static_cast<long>(number) * periods_of_segment - periods_of_rise - periods_of_precursor) * typical_period;
  }

  std::array<std::vector<double>, 2> BareWave::windowed_samples(const std::size_t number) const
  {
    const long half_rise = periods_of_rise * typical_period, first = periods_of_precursor * typical_period;
    const long rise = first + half_rise, fall = rise + periods_of_segment * typical_period;

    std::array<std::vector<double>, 2> samples;
    samples.fill(std::vector<double>(fall + half_rise));
    const auto step_at = [&](const long n)
    { return smooth_step(static_cast<double>(n) / static_cast<double>(half_rise)); };
    for (long n = first; n < fall + half_rise; ++n)
      try
      {
        Vector3 E = (step_at(n - rise) - step_at(n - fall)) *
                    source->incident_field(static_cast<double>(origin_of(number) + n) * step - arrival);

        // The field across the axis of a beam stays as it is, and that along it makes the wave transverse.
        if (const Vector3 axis = source->travel_direction(); is_of_beam)
          E -= (E * ray.direction) / (axis * ray.direction) * axis;
        samples[0][n] = E * incidence.s;
        samples[1][n] = E * incidence.p;
      }
      catch (const Error &)
      {
        // A waveform need not be defined outside the run. The step that needs such a value reports it.
        continue;
      }
    return samples;
  }

  void BareWave::find_waves(const std::array<std::vector<double>, 2> &samples, Segment &segment, RealFft &fft) const
  {
    std::vector<std::array<std::complex<double>, 2>> amplitudes(fft.spectrum.size());
    for (unsigned int polarization = 0; polarization < 2; ++polarization)
    {
      fft.samples.fill(0);
      std::copy(samples[polarization].begin(), samples[polarization].end(), fft.samples.begin());
      fft.find_spectrum();

      // The filter rounds the kinks of a waveform, which no grid could carry.
      for (std::size_t bin = 0; bin < amplitudes.size(); ++bin)
        amplitudes[bin][polarization] = std::conj(fft.spectrum[bin]) / static_cast<double>(segment.period) *
                                        std::exp(-std::pow(4. * static_cast<double>(bin) / segment.period, 12));
    }

    const auto size    = [](const auto &pair) { return std::abs(pair[0]) + std::abs(pair[1]); };
    double     largest = 0;
    for (const auto &pair : amplitudes)
      largest = std::max(largest, size(pair));

    // A metal has no permittivity at rest, so a very low frequency stands in for zero.
    const double unit = 2 * dealii::numbers::PI / (segment.period * step);
    for (int bin = 0; bin < segment.period / 2; ++bin)
      if (size(amplitudes[bin]) > 100 * silence * largest)
      {
        const double               omega  = unit * std::max<double>(bin, 1e-3);
        const std::complex<double> factor = ray.filter ? ray.filter(omega) : 1;
        if (std::abs(factor) * size(amplitudes[bin]) <= 100 * silence * largest)
          continue;
        segment.bins.push_back(bin);
        segment.waves.emplace_back(stack, incidence, omega,
                                   std::array{factor * amplitudes[bin][0], factor * amplitudes[bin][1]});
      }
  }

  std::vector<double> BareWave::envelope(const Segment &segment, RealFft &fft) const
  {
    constexpr int n_parts = 4;

    std::vector<double> largest(segment.period);
    const auto          look_at = [&](const Line &line)
    {
      const std::vector<StackWave::Phasor> own = phasors(segment, line);
      for (unsigned int axis = 0; axis < 3; ++axis)
        if (synthesize(segment, own, line.layer, BareQuantity::electric, axis, fft))
          for (int n = 0; n < segment.period; ++n)
            largest[n] = std::max(largest[n], std::abs(fft.samples[n]));
    };
    for (unsigned int layer = 0; layer < stack.layers.size(); ++layer)
    {
      const double from = layer == 0 ? reach.lower[0] : stack.layers[layer].from;
      const double to   = layer + 1 == stack.layers.size() ? reach.upper[0] : stack.layers[layer].to;
      for (int part = 0; part <= n_parts; ++part)
        for (unsigned int end = 0; end < (changes_on_its_way ? 2 : 1); ++end)
          look_at({layer, from + part * (to - from) / n_parts, changes_on_its_way ? delays[end] / slowness : 0});
    }
    return largest;
  }

  std::optional<BareWave::Segment> BareWave::segment(const std::size_t number) const
  {
    const std::array<std::vector<double>, 2> samples = windowed_samples(number);
    double                                   own     = 0;
    for (const std::vector<double> &values : samples)
      for (const double value : values)
        own = std::max(own, std::abs(value));
    if (!(own > silence * peak))
      return std::nullopt;
    const double scale = std::max(own, peak);

    // The answer must have ended after five eighths of the period. The last eighth holds what comes too early.
    int shortest = 1024;
    while (shortest < longest_period && shortest / 8 * 5 < static_cast<long>(samples[0].size()) + 3 * transit)
      shortest *= 2;
    for (int period = shortest;; period *= 2)
    {
      RealFft fft(period);
      Segment segment = {origin_of(number), period};
      find_waves(samples, segment, fft);

      const std::vector<double> sizes = envelope(segment, fft);
      const auto                end   = sizes.begin() + period / 8 * 5;
      const double              tail  = *std::max_element(end, end + period / 4) / scale;
      if (tail > (period < 8 * shortest ? faint_signal : slow_tail) && period < longest_period)
        continue;
      AssertThrow(tail <= largest_tail,
                  Fault(Subjects::sources, "the slabs ring for too long after this wave. Does its Waveform have a "
                                           "static part, or reach the resonance of a pole without damping?"));

      const auto exceeds = [&](const double share) { return [=](const double size) { return size > share * scale; }; };
      const auto matters = exceeds(std::max(faint_signal, 2 * tail));
      const auto first   = std::find_if(sizes.begin(), end, matters);
      if (first == end)
        return std::nullopt;
      const auto last = std::find_if(std::make_reverse_iterator(end), sizes.rend(), matters).base();

      segment.fade  = periods_of_fade * typical_period;
      segment.begin = segment.origin + std::max<long>(0, first - sizes.begin() - segment.fade);
      segment.end   = segment.origin + std::min<long>(period, last - sizes.begin() + transit / 4 + segment.fade);
      segment.onset = segment.origin + (std::find_if(sizes.begin(), end, exceeds(faint_at_start)) - sizes.begin());
      return segment;
    }
  }

  double BareWave::Segment::share_at(const double sample) const
  {
    const double depth = std::min(sample - static_cast<double>(begin), static_cast<double>(end) - sample);
    return depth > 0 ? smooth_step(2 * depth / static_cast<double>(fade) - 1) : 0;
  }

  std::vector<StackWave::Phasor> BareWave::phasors(const Segment &segment, const Line &line) const
  {
    std::vector<StackWave::Phasor> result;
    result.reserve(segment.waves.size());
    for (const StackWave &wave : segment.waves)
    {
      StackWave::Phasor &phasor = result.emplace_back(wave.at(line.layer, line.x));
      if (line.way == 0)
        continue;
      const std::complex<double> factor = propagator((wave.lateral - wave.omega * slowness) * line.way);
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        phasor.E[axis] *= factor;
        phasor.curl[axis] *= factor;
      }
    }
    return result;
  }

  std::complex<double> BareWave::amplitude(const StackWave::Phasor &phasor, const double omega,
                                           const unsigned int layer, const unsigned int quantity,
                                           const unsigned int axis) const
  {
    // A body may be sunk into a conductor, which has no field.
    if (stack.layers[layer].material == perfect_conductor)
      return 0;
    if (quantity == BareQuantity::electric)
      return phasor.E[axis];
    if (quantity == BareQuantity::curl)
      return phasor.curl[axis];
    if (quantity == BareQuantity::magnetic)
      return phasor.curl[axis] / std::complex<double>(0, omega * stack.layers[layer].permeability);
    return phasor.E[axis] *
           susceptibility(stack.layers[layer].medium.poles[quantity - BareQuantity::first_pole], omega);
  }

  bool BareWave::synthesize(const Segment &segment, const std::vector<StackWave::Phasor> &phasors,
                            const unsigned int layer, const unsigned int quantity, const unsigned int axis,
                            RealFft &fft, const bool is_imaginary) const
  {
    const std::complex<double> turn = is_imaginary ? std::complex<double>(0, -1) : 1;
    fft.spectrum.fill(0);
    bool is_zero = true;
    for (std::size_t i = 0; i < phasors.size(); ++i)
    {
      fft.spectrum[segment.bins[i]] =
        std::conj(turn * amplitude(phasors[i], segment.waves[i].omega, layer, quantity, axis));
      is_zero &= fft.spectrum[segment.bins[i]] == 0.;
    }
    if (!is_zero)
      fft.find_samples();
    return !is_zero;
  }
}
