#include "excitation/band.h"
#include "excitation/incident_field.h"
#include "material/linear_medium.h"

#include <fftw3.h>

#include <complex>
#include <numeric>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t n_samples = 1 << 16;

    std::vector<Vector3> sample(const Source &source, const Sampling &sampling)
    {
      std::vector<Vector3> values;
      try
      {
        while (values.size() < n_samples)
        {
          const double time = static_cast<double>(values.size()) * sampling.step;
          values.push_back(signal_of(source, time, -sampling.start));
        }
      }
      catch (const Error &)
      {
        // A waveform need not be defined beyond the end of the run.
      }
      return values;
    }

    /// A signal that settles on a value other than zero is judged by its changes, since what stays is no wave.
    std::vector<Vector3> without_static_part(std::vector<Vector3> values)
    {
      double largest = 0, late_change = 0;
      for (std::size_t i = 0; i < values.size(); ++i)
      {
        largest = std::max(largest, values[i].norm());
        if (2 * i > values.size())
          late_change = std::max(late_change, (values[i] - values.back()).norm());
      }
      if (largest == 0 || values.back().norm() < 1e-3 * largest || late_change > 1e-3 * values.back().norm())
        return values;

      std::adjacent_difference(values.begin(), values.end(), values.begin());
      values.front() = 0;
      return values;
    }

    /// The last half of the values fades out, since an abrupt end would show at all frequencies.
    std::vector<double> power_spectrum(const std::vector<Vector3> &values, const Source &source)
    {
      std::vector<double>               power(n_samples / 2 + 1), signal(n_samples);
      std::vector<std::complex<double>> transform(power.size());
      fftw_plan                         plan = fftw_plan_dft_r2c_1d(n_samples, signal.data(),
                                                                    reinterpret_cast<fftw_complex *>(transform.data()), FFTW_ESTIMATE);
      for (unsigned int axis = 0; axis < 3; ++axis)
        if (source.excites(axis))
        {
          for (std::size_t i = 0; i < values.size(); ++i)
          {
            const double share = static_cast<double>(i) / static_cast<double>(values.size());
            signal[i] = values[i][axis] * (share < 0.5 ? 1 : std::pow(std::sin(dealii::numbers::PI * share), 2));
          }
          fftw_execute(plan);
          for (std::size_t i = 0; i < power.size(); ++i)
            power[i] += std::norm(transform[i]);
        }
      fftw_destroy_plan(plan);
      return power;
    }
  }

  std::optional<SourceBand> band_of(const Source &source, const Sampling &sampling)
  {
    const std::vector<Vector3> values = sample(source, sampling);
    const std::vector<double>  power  = power_spectrum(without_static_part(values), source);
    const double               peak   = *std::max_element(power.begin(), power.end());
    if (!(peak > 0 && std::isfinite(peak)))
      return std::nullopt;

    // The spectrum of a pulse falls to a quarter at the ends of its range. A kink has a long tail, which is left out.
    constexpr double at_end_of_range = 1. / 16, negligible = 1. / 400;

    const double unit  = 2 * dealii::numbers::PI / (n_samples * sampling.step);
    double       total = 0, first_moment = 0, fifth_moment = 0, end_of_range = 0;
    for (std::size_t i = 0; i < power.size(); ++i)
      if (const double share = power[i] / peak, bin = static_cast<double>(i); share > negligible)
      {
        total += share;
        first_moment += share * bin;
        fifth_moment += share * std::pow(bin, 5);
        end_of_range = share >= at_end_of_range ? bin : end_of_range;
      }

    const auto matters = [&](const double value) { return value > 1e-12 * peak; };
    const auto faint   = std::find_if(power.rbegin(), power.rend(), matters);
    double     largest = 0;
    for (const Vector3 &value : values)
      largest = std::max(largest, value.norm());

    // The error in the phase grows with the fifth power of the frequency.
    return SourceBand{unit * first_moment / total,
                      unit * (source.duration() > 0 ? end_of_range : std::pow(fifth_moment / total, 0.2)),
                      unit * static_cast<double>(power.rend() - faint), largest,
                      unit * static_cast<double>(std::find_if(power.begin(), power.end(), matters) - power.begin())};
  }

  double lowest_sent_frequency(const std::vector<SourceBand> &bands, const Materials &materials,
                               const std::vector<MaterialId> &used)
  {
    double lowest = std::numeric_limits<double>::infinity();
    for (const SourceBand &band : bands)
      lowest = std::min(lowest, band.typical);
    for (const MaterialId id : used)
      if (const auto *const material = id < materials.size() ? as_multilevel(*materials[id]) : nullptr)
        for (const double square : material->atoms.b0)
          lowest = square > 0 ? std::min(lowest, std::sqrt(square)) : lowest;
    return lowest;
  }
}
