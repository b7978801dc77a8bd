#include "monitor/power/flux_planes.h"
#include "monitor/sampling/spectrum_monitor.h"

namespace hime::internal
{
  /// The shares of the incident power that leave through the two ends, in all orders of diffraction.
  template <int dim>
  class ReflectionMonitor : public SpectrumMonitor<dim>
  {
  public:
    ReflectionMonitor(const Section &section, const MonitorContext<dim> &context)
      : SpectrumMonitor<dim>(section, context, {{"reflectance", "transmittance"}},
                             "R + T is not what materials without gain allow. It is off by up to ")
      , planes(context.coupling, FluxPlanes<dim>::at_ends(section, this->mesh), this->incident_field,
               this->context.setting->bare)
    {
    }

  private:
    using typename SpectrumMonitor<dim>::Amplitude;
    using typename SpectrumMonitor<dim>::Complex;
    using typename SpectrumMonitor<dim>::Layout;

    std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude & /*incident*/,
                                 const double                omega) const override
    {
      const Regions<dim> &regions = this->mesh.regions;
      double              area    = 1;
      for (unsigned int axis = 1; axis < dim; ++axis)
        area *= regions.domain.upper[axis] - regions.domain.lower[axis];

      const auto permeability = [&](const unsigned int side)
      { return this->context.materials[regions.material_at_end(side)]->permeability; };
      const std::vector<double> fluxes = planes.fluxes(transforms, {}, this->incident_field.wavenumber(omega));
      return {{fluxes[0] / area, regions.is_open(1) ? fluxes[1] / area * permeability(0) / permeability(1) : 0}};
    }

    std::pair<double, double> absorbed_share(const std::array<double, 2> &row) const override
    {
      return {1 - row[0] - row[1], 1e-3};
    }

    Layout start_samples(const Fields &fields) override { return planes.start(fields); }
    void   add_sample(const Fields &fields, double *const values) override { planes.add_sample(fields, values); }

    FluxPlanes<dim> planes;
  };

  HIME_REGISTER_TEMPLATE(ReflectionMonitor, "reflection and transmission");
}
