#include "geometry/angles.h"
#include "monitor/modes/harmonic_inversion.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    using ComplexList = std::vector<std::complex<double>>;

    /// The work grows with the cube of the values, so a long signal is cut into narrower bands, and then cut short.
    constexpr int most_values = 400, most_bands = 16, most_channels = 4;

    /// What the filter lets through from other bands looks like a mode, so one that counts must be far stronger.
    constexpr double filter_decibels = 135, least_amplitude = 1e-5;

    /// In units of its half width, or of the resolution of the signals: how far a mode may move if they are cut short.
    constexpr double largest_shift = 0.03;

    /// The grids split a degenerate pair. Modes count as one if their phases part by less than this during the signals.
    constexpr double least_phase = 0.3;

    /// A row for each value, and a column for each channel.
    ComplexMatrix filtered(const Signals &signals, const BandFilter &filter)
    {
      ComplexMatrix values(static_cast<int>(std::min<std::size_t>(most_values, filter.n_values(signals.n_samples()))),
                           static_cast<int>(signals.n_channels));
      for (int v = 0; v < values.n_rows; ++v)
        for (std::size_t s = filter.first_sample(v); s < filter.first_sample(v) + filter.length(); ++s)
        {
          const std::complex<double> weight = filter.weight(v, s);
          for (int c = 0; c < values.n_columns; ++c)
            values(v, c) += weight * signals.values[s * signals.n_channels + c];
        }
      return values;
    }

    /// The factors by which the modes change from one row to the next.
    ComplexList ratios_of_modes(const ComplexMatrix &values)
    {
      const int     length = values.n_rows / 2, n_shifts = values.n_rows - length + 1;
      ComplexMatrix shifted(length, n_shifts * values.n_columns);
      for (int column = 0; column < shifted.n_columns; ++column)
        for (int row = 0; row < length; ++row)
          shifted(row, column) = values(column % n_shifts + row, column / n_shifts);

      const ComplexMatrix space = shifted.leading_vectors(2 * length / 3, 1e-10, false);
      ComplexList ratios = (space.rows(0, length - 1).pseudoinverse(1e-12) * space.rows(1, length - 1)).eigenvalues();
      ratios.erase(std::remove(ratios.begin(), ratios.end(), 0.), ratios.end());
      return ratios;
    }

    /// With the largest value that each reaches in the signals.
    void add_modes_of_band(const Signals &signals, const Band &band, const double largest,
                           std::vector<std::pair<double, Mode>> &modes)
    {
      // The filter takes at most a fifth of the signals.
      const double        duration = signals.interval * static_cast<double>(signals.n_samples());
      const BandFilter    filter(band, std::max(band.width() / 2, 45 * full_turn / duration), filter_decibels,
                                 signals.interval);
      const ComplexMatrix values   = filtered(signals, filter),
                          channels = values.leading_vectors(most_channels, 1e-10, true);
      const int n                  = values.n_rows;
      if (n < 12 || channels.n_columns == 0)
        return;

      const ComplexList                ratios = ratios_of_modes(channels);
      const std::array<ComplexList, 2> others = {
        {ratios_of_modes(channels.rows(0, 3 * n / 4)), ratios_of_modes(channels.rows(2, 7 * n / 8 - 2))}};
      const ComplexMatrix amplitudes = separating_weights(ratios, n) * values;
      for (int k = 0; k < amplitudes.n_rows; ++k)
      {
        Mode mode = {filter.omega_of(ratios[k]), {}, 0};
        for (const ComplexList &other : others)
        {
          double nearest = std::numeric_limits<double>::infinity();
          for (const std::complex<double> ratio : other)
            nearest = std::min(nearest, std::abs(filter.omega_of(ratio) - mode.omega));
          mode.uncertainty = std::max(mode.uncertainty, nearest);
        }

        double strength = 0;
        for (int c = 0; c < values.n_columns; ++c)
        {
          mode.amplitudes.push_back(2. * amplitudes(k, c) / filter.gain(mode.omega));
          strength =
            std::max(strength, std::abs(amplitudes(k, c)) * std::pow(std::max(1., std::abs(ratios[k])), n - 1));
        }
        if (band.contains(mode.omega.real()) && strength > least_amplitude * largest &&
            mode.uncertainty < largest_shift * std::max(std::abs(mode.omega.imag()), 1 / (n * filter.spacing())))
          modes.emplace_back(strength, mode);
      }
    }
  }

  std::vector<Mode> find_modes(const Signals &signals, const Band &band)
  {
    double largest = 0;
    for (const double value : signals.values)
      largest = std::max(largest, std::abs(value));
    if (largest == 0)
      return {};

    // The parts of the band overlap a little, so that no mode falls between two.
    const double duration = signals.interval * static_cast<double>(signals.n_samples());
    const int    n_bands =
      static_cast<int>(std::min<double>(most_bands, std::ceil(2 * band.width() / full_turn * duration / most_values)));
    const double                         width = band.width() / n_bands;
    std::vector<std::pair<double, Mode>> found;
    for (int b = 0; b < n_bands; ++b)
      add_modes_of_band(signals, Band{band.lowest + b * width, band.lowest + (b + 1) * width}.grown(width / 100),
                        largest, found);
    std::sort(found.begin(), found.end(), [](const auto &a, const auto &b) { return a.first > b.first; });

    std::vector<Mode> modes;
    for (const auto &each : found)
    {
      const Mode &mode    = each.second;
      const auto  is_same = [&](const Mode &stronger)
      {
        return std::abs(stronger.omega - mode.omega) <
               least_phase / duration + 3 * (stronger.uncertainty + mode.uncertainty);
      };
      if (band.contains(mode.omega.real()) && std::none_of(modes.begin(), modes.end(), is_same))
        modes.push_back(mode);
    }
    std::sort(modes.begin(), modes.end(), [](const Mode &a, const Mode &b) { return a.omega.real() < b.omega.real(); });
    return modes;
  }

  ComplexMatrix separating_weights(const std::vector<std::complex<double>> &ratios, const int n_values)
  {
    // Each column has the size 1 where its mode is strongest, or one that grows would hide all others.
    ComplexMatrix powers(n_values, static_cast<int>(ratios.size()));
    const auto    strongest = [&](const int k) { return std::abs(ratios[k]) > 1 ? n_values - 1 : 0; };
    for (int k = 0; k < powers.n_columns; ++k)
      for (int v = 0; v < n_values; ++v)
        powers(v, k) = std::exp(static_cast<double>(v - strongest(k)) * std::log(ratios[k]));

    ComplexMatrix weights = powers.pseudoinverse(1e-12);
    for (int k = 0; k < powers.n_columns; ++k)
      for (int v = 0; v < n_values; ++v)
        weights(k, v) *= powers(0, k);
    return weights;
  }
}
