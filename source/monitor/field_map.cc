#include "monitor/sampling/complex_picture.h"
#include "monitor/sampling/fourier_monitor.h"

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
      , picture(section, context.coupling, is_complex(context))
      , unit(context.excitation.has_incident_wave() ? 1 : section.units().usual(Units::Quantity::dipole_moment))
    {
      AssertThrow(!is_complex(context) || !context.excitation.has_incident_wave(),
                  section.error("with a Bloch vector, needs either plane waves or dipoles, not both."));
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;
    using typename FourierMonitor<dim>::Layout;

    /// The real part of a plane wave with a Bloch vector is enough. That of a row of dipoles also holds the opposite
    /// vector.
    static bool is_complex(const MonitorContext<dim> &context)
    {
      return context.coupling.grid().mesh().regions.domain.has_bloch_vector() && !context.excitation.dipoles().empty();
    }

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      return picture.start(stem, fields);
    }

    void add_sample(const Fields &fields, double *const values) override { picture.add_sample(fields, values); }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) override
    {
      // The largest component of the source has the phase 0.
      const Complex largest = *std::max_element(
        source.begin(), source.end(), [](const Complex a, const Complex b) { return std::abs(a) < std::abs(b); });
      const Complex factor =
        largest == 0. ? 0 : std::polar(unit / std::sqrt(this->norm_square(source)), -std::arg(largest));

      picture.write(this->frequencies.values[frequency], transforms, factor);
      if (this->context.record != nullptr)
        (*this->context.record)["largest E_squared"].push_back(std::norm(factor) * picture.peak(transforms));
    }

    ComplexPicture<dim> picture;

    /// The size of the source for which the map holds.
    const double unit;
  };

  HIME_REGISTER_TEMPLATE(FieldMapMonitor, "field map");
}
