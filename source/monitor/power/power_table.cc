#include "input/text.h"
#include "monitor/power/power_table.h"

namespace hime::internal
{
  template <int dim>
  PowerTable<dim>::PowerTable(const Section &section, const MonitorContext<dim> &context)
    : FourierMonitor<dim>(section, context)
    , file(this->mesh.processes)
  {
    if (context.excitation.dipoles().empty())
    {
      this->require_one_wave(section);
      return;
    }

    AssertThrow(context.excitation.sources.size() == 1,
                section.error("needs a dipole to be the only source, since the result is over its power."));
    AssertThrow(!this->mesh.regions.domain.has_bloch_vector(),
                section.error("cannot measure a dipole with a Bloch vector."));
    const auto travels = [&](const double omega) { return linear_part(host())(omega).real() > 0; };
    AssertThrow(is_lossless(host()) &&
                  std::all_of(this->frequencies.omegas.begin(), this->frequencies.omegas.end(), travels),
                section.error("needs the dipole to lie in a clear material. In one with loss or atoms, a point gives "
                              "off an infinite power; put a small clear body around it."));
  }

  template <int dim>
  double PowerTable<dim>::unit_of_power(const Amplitude &source, const double omega) const
  {
    if (has_dipole())
    {
      // The imaginary part of Green's function at the dipole.
      const double permeability = host().permeability, k = omega / host().speed() * index_ratio(host(), omega);
      const double response = dim == 3 ? k / (6 * dealii::numbers::PI) * this->norm_square(source)
                                       : (this->norm_square(source) + std::norm(source[2])) / 8;
      return std::pow(omega, 4) * permeability * response;
    }

    const IncidentField<dim> &wave   = this->incident_field;
    const Domain<dim>        &domain = this->mesh.regions.domain;
    double                    power  = this->intensity(source, omega) * wave.permittivity * wave.speed * wave.speed;
    for (unsigned int axis = 1; axis < dim; ++axis)
      if (domain.boundaries[axis][0] != Boundary::open && domain.boundaries[axis][1] != Boundary::open)
        power *= (domain.upper - domain.lower)[axis];
    return power;
  }

  template <int dim>
  void PowerTable<dim>::open_table(const std::filesystem::path &stem, const std::string &titles)
  {
    file.open(stem, this->frequencies.title + "," + titles);
  }

  template <int dim>
  void PowerTable<dim>::write_row(const std::size_t frequency, const Amplitude &source,
                                  const std::vector<double> &powers, const std::string &keys, const std::string &notes)
  {
    const double unit = unit_of_power(source, this->frequencies.omegas[frequency]);
    file << RoundedTime{this->frequencies.values[frequency]} << keys;
    for (const double power : powers)
    {
      file << ',';
      if (unit > 0)
        file << power / unit;
      if (this->context.record != nullptr)
        (*this->context.record)["spectrum"].push_back(unit > 0 ? power / unit : 0);
    }
    file << notes << '\n';
    file.flush();
  }

  template class PowerTable<2>;
  template class PowerTable<3>;
}
