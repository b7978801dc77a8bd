#pragma once

#include "geometry/angles.h"
#include "input/text.h"
#include "monitor/power/power_balance.h"
#include "monitor/sampling/fourier_monitor.h"
#include "output/csv_file.h"

#include <iomanip>

namespace hime::internal
{
  /// A table of two powers over the intensity of the incident wave.
  template <int dim>
  class SpectrumMonitor : public FourierMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { Frequencies::declare_parameters(section); }

  protected:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;
    using typename FourierMonitor<dim>::Layout;

    /// `doubt` starts the warning about values that break the conservation of energy.
    SpectrumMonitor(const Section &section, const MonitorContext<dim> &context, std::array<std::string, 2> columns,
                    std::string doubt)
      : FourierMonitor<dim>(section, context)
      , columns(std::move(columns))
      , doubt(std::move(doubt))
      , file(this->mesh.processes)
    {
      this->require_one_wave(section);
    }

    virtual Layout start_samples(const Fields &fields) = 0;

    /// Times 2ωμ, for the μ of the incident wave.
    virtual std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude &incident,
                                         double omega) const = 0;

    /// The share of the power that a row of the table leaves to the materials, and the error that is harmless in it.
    virtual std::pair<double, double> absorbed_share(const std::array<double, 2> &row) const = 0;

  private:
    bool has_angle() const { return this->mesh.regions.domain.has_bloch_vector(); }

    Layout start(const std::filesystem::path &stem, const Fields &fields) final
    {
      file.open(stem,
                concatenate(this->frequencies.title, ',', columns[0], ',', columns[1], has_angle() ? ",angle" : ""));
      faults.resize(this->frequencies.omegas.size());
      return start_samples(fields);
    }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &incident) final
    {
      const double          omega = this->frequencies.omegas[frequency], k = this->incident_field.wavenumber(omega);
      const double          intensity = this->intensity(incident, omega);
      std::array<double, 2> row       = powers(transforms, incident, omega);
      file << RoundedTime{this->frequencies.values[frequency]};
      for (double &value : row)
      {
        value = intensity > 0 ? value / intensity : 0;
        file << ',';
        if (intensity > 0)
          file << value;
        if (this->context.record != nullptr)
          (*this->context.record)["spectrum"].push_back(value);
      }
      if (has_angle())
        file << ',' << 360 / full_turn * std::asin(this->incident_field.lateral.norm() / k);
      file << '\n';
      file.flush();

      const auto [share, harmless] = absorbed_share(row);
      const Exchange exchange      = exchange_at(this->context, omega);
      const double   fault         = exchange == Exchange::none ? std::abs(share) : -share;
      faults[frequency]            = intensity > 0 && exchange != Exchange::any && fault > harmless ? fault : 0;
      if (frequency + 1 == faults.size())
        warn_of_faults();
    }

    void warn_of_faults() const
    {
      if (const std::string list = this->frequencies.listed([&](const std::size_t i) { return faults[i] > 0; });
          !list.empty())
        this->context.warn(concatenate(this->frequencies.entry.origin, ": at ", list, ", ", doubt, std::fixed,
                                       std::setprecision(1), 100 * *std::max_element(faults.begin(), faults.end()),
                                       " %. Raise Refinement, or lower Decay/Threshold."));
    }

    const std::array<std::string, 2> columns;
    const std::string                doubt;
    CsvFile                          file;

    /// For each frequency, the share of the power that has come from nowhere or gone nowhere, unless it is harmless.
    std::vector<double> faults;
  };

}
