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
      , planes(context.coupling, at_ends(section, this->mesh), this->incident_field, this->context.setting->bare)
    {
    }

  private:
    using typename SpectrumMonitor<dim>::Amplitude;
    using typename SpectrumMonitor<dim>::Complex;
    using typename SpectrumMonitor<dim>::Layout;
    using Plane = typename FluxPlanes<dim>::Plane;

    static std::vector<Plane> at_ends(const Section &section, const Mesh<dim> &mesh)
    {
      AssertThrow(
        mesh.regions.is_open(0) && !mesh.regions.has_open_sides(),
        section.error("needs an open lower end in x, and periodic sides. With open sides, take cross sections."));
      std::vector<Plane> found;
      for (const unsigned int side : {0, 1})
        if (mesh.regions.is_open(side))
        {
          const unsigned int        stratum = mesh.regions.stratum_at_end(side);
          const ComponentGrid<dim> &grid    = mesh.grids[stratum];
          const int                 margin  = static_cast<int>(mesh.discretization.order) / 2;
          Index<dim>                first = {}, last = plus(grid.size, filled<dim>(-1));

          // In a material that may absorb, only the end of the domain itself will do.
          const Point<dim> &corner = side == 0 ? mesh.regions.domain.lower : mesh.regions.domain.upper;
          first[dim - 1] = last[dim - 1] = mesh.has_exact_end(side)
                                             ? (side == 0 ? margin : last[dim - 1] - margin)
                                             : static_cast<int>(std::lround(grid.map->index(corner)[dim - 1]));
          found.push_back({stratum, dim - 1, first, last, side == 0 ? -1. : 1., side == 0});
        }
      return found;
    }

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
