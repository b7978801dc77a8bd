#include "monitor/power/body_work.h"
#include "monitor/power/power_table.h"
#include "monitor/power/radiation.h"

namespace hime::internal
{
  /// The power that a dipole gives off, and the part of it that leaves the domain.
  ///
  /// The whole is the sum of that part and of the work on all matter. The dipole's work on its own field would not
  /// serve, since the damping of short waves takes far more from its near field than it radiates.
  template <int dim>
  class DipolePowerMonitor : public PowerTable<dim>
  {
  public:
    static void declare_parameters(Section &section) { Frequencies::declare_parameters(section); }

    DipolePowerMonitor(const Section &section, const MonitorContext<dim> &context)
      : PowerTable<dim>(section, with_dipole(section, context))
      , radiation(*this->context.setting, context.time_step)
      , work(*this->context.setting, BodyWork<dim>::Scope::whole_domain)
    {
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;

    static const MonitorContext<dim> &with_dipole(const Section &section, const MonitorContext<dim> &context)
    {
      AssertThrow(!context.excitation.dipoles().empty(), section.error("needs a source of the Type dipole."));
      return context;
    }

    SampleLayout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      this->open_table(stem, "total,radiated");
      SampleLayout layout = radiation.start(fields);
      size_of_flux        = size_of(layout);
      for (const auto &piece : work.start(fields, radiation.n_pieces()))
        layout.push_back(piece);
      return layout;
    }

    void add_sample(const Fields &fields, double *const values) override
    {
      radiation.add_sample(fields, values);
      work.add_sample(fields, values + size_of_flux);
    }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) override
    {
      const double omega = this->frequencies.omegas[frequency], radiated = radiation.power(transforms, omega);
      this->write_row(frequency, source,
                      {radiated + omega * omega * work.absorbed(transforms.data() + size_of_flux), radiated});
    }

    Radiation<dim> radiation;

    /// Its samples follow those of the radiation.
    BodyWork<dim> work;
    std::size_t   size_of_flux = 0;
  };

  HIME_REGISTER_TEMPLATE(DipolePowerMonitor, "dipole power");
}
