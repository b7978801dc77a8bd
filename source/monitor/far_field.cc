#include "excitation/bare/stack_of_slabs.h"
#include "geometry/angles.h"
#include "input/limits.h"
#include "input/ranges.h"
#include "input/text.h"
#include "monitor/power/power_table.h"
#include "monitor/power/radiation.h"

namespace hime::internal
{
  /// The power that the bodies scatter, or that a dipole sends, into each of some directions.
  template <int dim>
  class FarFieldMonitor : public PowerTable<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      Frequencies::declare_parameters(section);
      section.declare("Directions", "", "Vectors of any length with semicolons between them, such as \"1, 0; 3, 1\".");
      section.declare(
        "Angles", "",
        "In their place: degrees from x towards y, in a list whose items may be ranges such as \"0 to 360 by 5\".");
    }

    FarFieldMonitor(const Section &section, const MonitorContext<dim> &context)
      : PowerTable<dim>(section, with_open_space(section, context))
      , radiation(*this->context.setting, context.time_step)
    {
      const std::vector<Entry> vectors = section["Directions"].parts(";"), degrees = section["Angles"].parts(",;");
      AssertThrow(vectors.empty() != degrees.empty(), section.error("needs either Directions or Angles."));
      for (const Entry &entry : vectors)
      {
        const Point<3> vector = in_space(entry.point<dim>());
        AssertThrow(vector.norm() > 0, entry.error("a direction must not be zero."));
        directions.push_back(vector / vector.norm());
      }
      for (const Entry &entry : with_ranges_spelt_out(degrees, Limits::frequencies))
      {
        // Round-off must not choose the side of a direction along the slabs.
        const double angle = angles.emplace_back(entry.number()) * full_turn / 360;
        directions.push_back(Vector3({std::abs(std::cos(angle)) < 1e-12 ? 0 : std::cos(angle), std::sin(angle), 0}));
      }
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;

    static const MonitorContext<dim> &with_open_space(const Section &section, const MonitorContext<dim> &context)
    {
      const Regions<dim> &regions = context.coupling.grid().mesh().regions;
      for (unsigned int axis = 1; axis < dim; ++axis)
        for (const Boundary boundary : regions.domain.boundaries[axis])
          AssertThrow(
            boundary == Boundary::open,
            section.error("needs a domain that is open on all sides. With periodic ones, take diffraction orders."));
      AssertThrow(!regions.domain.is_periodic(0), section.error("needs ends in x that are open or conducting."));
      AssertThrow(
        are_slabs_passive(regions, context.materials),
        section.error(
          "needs the field of the bare slabs, which is not known if they have atoms, gain or a model of your own."));
      return context;
    }

    SampleLayout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      this->open_table(stem, concatenate("direction,differential_", this->has_dipole() ? "power" : "scattering",
                                         angles.empty() ? "" : ",angle"));
      return radiation.start(fields);
    }

    void add_sample(const Fields &fields, double *const values) override { radiation.add_sample(fields, values); }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) override
    {
      for (std::size_t d = 0; d < directions.size(); ++d)
        this->write_row(frequency, source,
                        {radiation.intensity(transforms, directions[d], this->frequencies.omegas[frequency])},
                        concatenate(',', d), angles.empty() ? "" : concatenate(',', RoundedTime{angles[d]}));
    }

    Radiation<dim>       radiation;
    std::vector<Vector3> directions;

    /// In degrees, if the directions were given that way.
    std::vector<double> angles;
  };

  HIME_REGISTER_TEMPLATE(FarFieldMonitor, "far field");
}
