#include "monitor/sampling/fourier_monitor.h"
#include "output/picture.h"

namespace hime::internal
{
  /// The complex amplitude of E at some frequencies, over that of the source, for ParaView.
  template <int dim>
  class FieldMapMonitor : public FourierMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      Frequencies::declare_parameters(section);
      Picture<dim>::declare_parameters(section);
    }

    static double bytes_for_each_point(const Section &section)
    {
      return (600 + 60. * static_cast<double>(Frequencies(section).omegas.size())) *
             Picture<dim>::share_of_points(section);
    }

    FieldMapMonitor(const Section &section, const MonitorContext<dim> &context)
      : FourierMonitor<dim>(section, context)
      , picture(section, context.coupling)
      , unit(context.excitation.has_incident_wave() ? 1 : section.units().usual(Units::Quantity::dipole_moment))
      , n_parts(this->mesh.regions.domain.has_bloch_vector() && !context.excitation.dipoles().empty() ? 2 : 1)
    {
      AssertThrow(n_parts == 1 || !context.excitation.has_incident_wave(),
                  section.error("with a Bloch vector, needs either plane waves or dipoles, not both."));
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;
    using typename FourierMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      series.emplace(this->mesh.processes, stem);
      first_axis   = fields.first_axis;
      n_components = fields.n_components;
      return picture.layout(n_parts * n_components);
    }

    void add_sample(const Fields &fields, double *const values) override
    {
      for (unsigned int part = 0; part < n_parts; ++part)
        picture.probes.for_each_value(
          fields.E,
          [&](const std::size_t p, const unsigned int c, const double value)
          { values[(p * n_components + c) * n_parts + part] = value; },
          part == 1);
    }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) override
    {
      // The largest component of the source has the phase 0.
      const Complex largest = *std::max_element(
        source.begin(), source.end(), [](const Complex a, const Complex b) { return std::abs(a) < std::abs(b); });
      const Complex factor =
        largest == 0. ? 0 : std::polar(unit / std::sqrt(this->norm_square(source)), -std::arg(largest));

      const std::vector<std::string> names = {"E_real", "E_real", "E_real", "E_imag", "E_imag", "E_imag", "E_squared"};
      std::vector<double>            values(names.size() * picture.probes.size());
      double                         peak = 0;
      for (std::size_t p = 0; p < picture.probes.size(); ++p)
        for (unsigned int c = 0; c < n_components; ++c)
        {
          const Complex *const parts = &transforms[(p * n_components + c) * n_parts];
          const Complex        E     = factor * (n_parts == 1 ? parts[0] : parts[0] + Complex(0, 1) * parts[1]);
          double *const        own   = &values[p * names.size()];
          own[first_axis + c]        = E.real();
          own[3 + first_axis + c]    = E.imag();
          own[6] += std::norm(E);
          peak = std::max(peak, own[6]);
        }
      picture.write(*series, this->frequencies.values[frequency], names, values.data());
      if (this->context.record != nullptr)
        (*this->context.record)["largest E_squared"].push_back(this->mesh.processes.max(peak));
    }

    const Picture<dim> picture;

    /// The size of the source for which the map holds.
    const double unit;

    /// The real part of a plane wave with a Bloch vector is enough. That of a row of dipoles also holds the opposite
    /// vector.
    const unsigned int n_parts;

    std::optional<FrameSeries> series;
    unsigned int               first_axis = 0, n_components = 0;
  };

  HIME_REGISTER_TEMPLATE(FieldMapMonitor, "field map");
}
