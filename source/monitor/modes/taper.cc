#include "monitor/modes/taper.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    /// The work grows with the cube of the degree, so long signals get a longer lag.
    constexpr std::size_t least_degree = 8, highest_degree = 64;

    /// By least squares, from `count` samples on from `first`. The roots that no mode needs then lie well within the
    /// unit circle. The signals count by their changes, and a further root at 1 takes what is static.
    Taper fit(const Signals &signals, const std::size_t first, const std::size_t count)
    {
      const std::size_t lag = count / 2 / (highest_degree + 1) + 1, degree = count / 2 / lag;
      const std::size_t n_starts = (count - 1) / lag - degree;
      const auto        change   = [&](const std::size_t j, const std::size_t channel)
      {
        const double *const value = &signals.values[(first + j * lag) * signals.n_channels + channel];
        return value[lag * signals.n_channels] - value[0];
      };

      const int     n_rows = static_cast<int>(n_starts * signals.n_channels);
      ComplexMatrix earlier(n_rows, static_cast<int>(degree)), next(n_rows, 1);
      for (int row = 0; row < n_rows; ++row)
      {
        const std::size_t start = row / signals.n_channels, channel = row % signals.n_channels;
        for (int j = 0; j < earlier.n_columns; ++j)
          earlier(row, j) = change(start + j, channel);
        next(row, 0) = change(start + degree, channel);
      }
      const ComplexMatrix prediction = earlier.pseudoinverse(1e-8) * next;

      Taper taper = {lag, std::vector<double>(degree + 2)};
      for (std::size_t j = 0; j <= degree; ++j)
      {
        const double coefficient = j < degree ? -prediction(static_cast<int>(j), 0).real() : 1;
        taper.coefficients[j] -= coefficient;
        taper.coefficients[j + 1] += coefficient;
      }
      return taper;
    }

    /// For each channel, with a taper that ends on a sample.
    std::vector<std::complex<double>> tapered_sums(const Signals &signals, const Taper &taper, const std::size_t last,
                                                   const double omega)
    {
      const double                      phase = omega * signals.interval;
      const std::size_t                 start = last - taper.length();
      std::vector<std::complex<double>> sums(signals.n_channels);
      for (std::size_t s = 0; s <= last; ++s)
      {
        const std::complex<double> weight =
          std::polar(1., phase * static_cast<double>(s)) * (s > start ? taper.weight(s - start, phase) : 1);

        // A static field is no part of what rings, and would make that seem larger.
        for (std::size_t c = 0; c < sums.size(); ++c)
          sums[c] +=
            weight * (signals.values[s * sums.size() + c] - signals.values[signals.values.size() - sums.size() + c]);
      }
      return sums;
    }

    /// Without a second list, from zero.
    double distance_of(const std::vector<std::complex<double>> &sums,
                       const std::vector<std::complex<double>> &others = {})
    {
      double squares = 0;
      for (std::size_t c = 0; c < sums.size(); ++c)
        squares += std::norm(sums[c] - (others.empty() ? 0 : others[c]));
      return std::sqrt(squares);
    }
  }

  std::complex<double> Taper::weight(const std::size_t count, const double phase) const
  {
    // A sample belongs to the partial sums from some lag on.
    const std::complex<double> turn = std::polar(1., phase * static_cast<double>(lag));
    std::complex<double>       all = 0, later = 0;
    for (std::size_t j = 0; j < coefficients.size(); ++j)
    {
      all   = all * turn + coefficients[j];
      later = later * turn + (j * lag >= count ? coefficients[j] : 0);
    }
    return later / all;
  }

  std::optional<Taper> find_taper(const Signals &signals, const std::vector<double> &omegas, const double share)
  {
    const std::size_t n = signals.n_samples(), count = n / 2, skipped = n / 5;
    if (count < 2 * least_degree)
      return std::nullopt;

    const Taper early = fit(signals, skipped, count), late = fit(signals, n - count, count);
    const auto  agree_at = [&](const double omega)
    {
      const auto first  = tapered_sums(signals, early, skipped + count - 1, omega),
                 second = tapered_sums(signals, late, n - 1, omega);
      return distance_of(first, second) < share * distance_of(second);
    };
    return std::all_of(omegas.begin(), omegas.end(), agree_at) ? std::optional(late) : std::nullopt;
  }

  double lingering_time(const Signals &signals, const std::size_t first, const Taper &taper, const double omega)
  {
    const Signals late = signals.from(first);
    const auto    sums = [&](const Signals &part, const double at)
    { return tapered_sums(part, taper, part.n_samples() - 1, at); };
    const double step = 1e-7 * omega, whole = distance_of(sums(signals, omega));
    return whole > 0 ? distance_of(sums(late, omega + step), sums(late, omega - step)) / (2 * step * whole) : 0;
  }
}
