#pragma once

#include "monitor/sampling/fourier_monitor.h"
#include "output/csv_file.h"

namespace hime::internal
{
  /// A table of powers, relative to the one source of a scene. They are over the power that a dipole would send into
  /// its bare host. Or they are over the intensity of a wave, times the width of the domain between periodic sides.
  template <int dim>
  class PowerTable : public FourierMonitor<dim>
  {
  protected:
    using typename FourierMonitor<dim>::Amplitude;

    PowerTable(const Section &section, const MonitorContext<dim> &context);

    bool has_dipole() const { return !this->context.excitation.has_incident_wave(); }

    /// The titles are those after the frequency or the wavelength.
    void open_table(const std::filesystem::path &stem, const std::string &titles);

    /// Writes a row of powers times 2ω. Any `keys` and `notes` start with a comma, and stand before and after them.
    void write_row(std::size_t frequency, const Amplitude &source, const std::vector<double> &powers,
                   const std::string &keys = "", const std::string &notes = "");

  private:
    /// Times 2ω.
    double unit_of_power(const Amplitude &source, double omega) const;

    const Material &host() const { return *this->context.materials[this->context.setting->sites[0].material]; }

    CsvFile file;
  };
}
