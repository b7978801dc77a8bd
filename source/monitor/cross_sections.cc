#include "monitor/sampling/flux_box.h"
#include "monitor/sampling/flux_planes.h"
#include "monitor/sampling/spectrum_monitor.h"

#include <numeric>

namespace hime::internal
{
  /// The power that all bodies together scatter and absorb.
  template <int dim>
  class CrossSectionsMonitor : public SpectrumMonitor<dim>
  {
  public:
    CrossSectionsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SpectrumMonitor<dim>(
          section, context, {{"scattering", "absorption"}},
          "the absorption is negative, or stands where nothing absorbs. Relative to the scattering it reaches ")
    {
      for (const std::array<int, 2> &lines : this->mesh.grids[0].absorbing)
        AssertThrow(
          lines[0] > 0 && lines[1] > 0,
          section.error(
            "needs a domain that is open on all sides. With periodic ones, take reflection and transmission."));
      if (this->context.setting->rules.sums_fluxes_exactly())
        box.emplace(context.coupling, this->incident_field, context.time_step);
      else
        planes.emplace(context.coupling, around_domain(this->mesh), this->incident_field);
    }

  private:
    using typename SpectrumMonitor<dim>::Amplitude;
    using typename SpectrumMonitor<dim>::Complex;
    using typename SpectrumMonitor<dim>::Layout;
    using Plane = typename FluxPlanes<dim>::Plane;

    static std::vector<Plane> around_domain(const Mesh<dim> &mesh)
    {
      const ComponentGrid<dim> &grid = mesh.grids[0];
      Index<dim>                first, last;
      for (unsigned int d = 0; d < dim; ++d)
      {
        first[d] = grid.absorbing[d][0];
        last[d]  = grid.size[d] - 1 - grid.absorbing[d][1];
      }

      std::vector<Plane> found;
      for (unsigned int d = 0; d < dim; ++d)
      {
        found.emplace_back(Plane{0, d, first, last, -1, true}).last[d] = first[d];
        found.emplace_back(Plane{0, d, first, last, 1, true}).first[d] = last[d];
      }
      return found;
    }

    std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude &incident,
                                 const double k) const override
    {
      if (box)
        return {{box->scattered(transforms, k), -box->outflow(transforms, incident, k)}};

      const auto outflow = [&](const Amplitude &added)
      {
        const std::vector<double> fluxes = planes->fluxes(transforms, added, k);
        return std::accumulate(fluxes.begin(), fluxes.end(), 0.);
      };
      return {{outflow({}), -outflow(incident)}};
    }

    /// The share is that of the scattered power.
    std::pair<double, double> absorbed_share(const std::array<double, 2> &row) const override
    {
      return {this->mesh.regions.has_bodies() ? row[1] / std::abs(row[0]) : 0, 0.05};
    }

    Layout start_samples(const Fields &fields) override { return box ? box->start(fields) : planes->start(fields); }

    void add_sample(const Fields &fields, double *const values) override
    {
      box ? box->add_sample(fields, values) : planes->add_sample(fields, values);
    }

    /// One of them is in use.
    std::optional<FluxBox<dim>>    box;
    std::optional<FluxPlanes<dim>> planes;
  };

  HIME_REGISTER_TEMPLATE(CrossSectionsMonitor, "cross sections");
}
