#include "monitor/modes/mode_fields.h"

namespace hime::internal
{
  template <int dim>
  ModeFields<dim>::ModeFields(const Section &section, const Overset::Coupling<dim> &coupling, const Band &band,
                              const double interval)
    : edge(std::max(band.width() / 2, band.center() / 4))
    , entry(section["Fields"])
    , band(band)
    , filter(band, edge, 60, interval)
    , picture(section, coupling, coupling.grid().mesh().regions.domain.has_bloch_vector())
  {
  }

  template <int dim>
  void ModeFields<dim>::open(const std::filesystem::path &stem, const Fields &fields)
  {
    sums.resize(picture.start(stem, fields), n_kept, entry);
  }

  template <int dim>
  void ModeFields<dim>::observe(const Fields &fields, const std::size_t sample)
  {
    if (filter.n_values(sample) >= n_kept)
      return;
    picture.add_sample(fields, sums.begin_sample());
    for (std::size_t value = filter.n_values(sample); value < n_kept && filter.first_sample(value) <= sample; ++value)
      sums.add_sample_to(value, filter.weight(value, sample));
  }

  template <int dim>
  bool ModeFields<dim>::write(const Signals &signals, const std::vector<std::pair<double, Mode>> &labelled_modes)
  {
    // The modes beside the band must be taken out too.
    std::vector<std::complex<double>> ratios;
    ratios.reserve(labelled_modes.size());
    for (const auto &[label, mode] : labelled_modes)
      ratios.push_back(filter.ratio(mode.omega));
    for (const Band &beside : {Band{band.lowest - edge, band.lowest}, Band{band.highest, band.highest + edge}})
      for (const Mode &mode : find_modes(signals, beside))
        ratios.push_back(filter.ratio(mode.omega));

    const int n_values = static_cast<int>(std::min<std::size_t>(n_kept, filter.n_values(signals.n_samples())));
    if (static_cast<int>(ratios.size()) > n_values)
      return labelled_modes.empty();

    const ComplexMatrix weights = separating_weights(ratios, n_values);
    for (std::size_t k = 0; k < labelled_modes.size(); ++k)
    {
      std::vector<std::complex<double>> field;
      for (int v = 0; v < n_values; ++v)
      {
        const std::vector<std::complex<double>> values = sums.values(v);
        field.resize(values.size());
        for (std::size_t i = 0; i < values.size(); ++i)
          field[i] += weights(static_cast<int>(k), v) * values[i];
      }

      // The strongest of the signals has the phase 0.
      const auto &[label, mode] = labelled_modes[k];
      const auto   strongest    = *std::max_element(mode.amplitudes.begin(), mode.amplitudes.end(),
                                                    [](const auto a, const auto b) { return std::abs(a) < std::abs(b); });
      const double peak         = picture.peak(field);
      picture.write(label, field,
                    std::polar(peak > 0 ? 1 / std::sqrt(peak) : 0, -std::arg(strongest * filter.gain(mode.omega))));
    }
    return true;
  }

  template class ModeFields<2>;
  template class ModeFields<3>;
}
