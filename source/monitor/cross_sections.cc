#include "monitor/power/body_work.h"
#include "monitor/power/flux_planes.h"
#include "monitor/power/radiation.h"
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
      const Setting<dim> &setting = *this->context.setting;
      for (unsigned int axis = 1; axis < dim; ++axis)
        for (const Boundary boundary : this->mesh.regions.domain.boundaries[axis])
          AssertThrow(
            boundary == Boundary::open,
            section.error(
              "needs a domain that is open on all sides. With periodic ones, take reflection and transmission."));
      AssertThrow(
        !setting.bare || setting.bare->has_slabs,
        section.error(
          "needs the field of the bare slabs, which is not known if they have atoms, gain or a model of your own."));

      if (setting.bare || setting.rules.sums_fluxes_exactly())
        radiation.emplace(setting, context.time_step);
      else
        planes.emplace(context.coupling, around_domain(this->mesh), this->incident_field);

      // Slabs absorb too, so the flux alone cannot tell what the bodies do. Nor can it around a patch in 3D, whose
      // overlap is so large that its slight loss would swamp that of a small body.
      if (setting.bare || (dim == 3 && !this->mesh.patches.empty()))
        work.emplace(setting, BodyWork<dim>::Scope::bounded_bodies);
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
                                 const double omega) const override
    {
      const double permeability = 1 / (this->incident_field.permittivity * std::pow(this->incident_field.speed, 2));
      const auto   absorbed     = [&]
      { return permeability * omega * omega * work->absorbed(transforms.data() + size_of_flux); };
      const double k = this->incident_field.wavenumber(omega);
      if (radiation)
        return {{permeability * radiation->power(transforms, omega),
                 work ? absorbed() : -radiation->box.value().outflow(transforms, incident, k)}};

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

    Layout start_samples(const Fields &fields) override
    {
      Layout layout = radiation ? radiation->start(fields) : planes->start(fields);
      size_of_flux  = size_of(layout);
      if (work)
        for (const auto &piece : work->start(fields, radiation ? radiation->n_pieces() : this->mesh.tiles.size()))
          layout.push_back(piece);
      return layout;
    }

    void add_sample(const Fields &fields, double *const values) override
    {
      radiation ? radiation->add_sample(fields, values) : planes->add_sample(fields, values);
      if (work)
        work->add_sample(fields, values + size_of_flux);
    }

    /// One of these measures the flux. The planes serve checkpoints of the first edition.
    std::optional<Radiation<dim>>  radiation;
    std::optional<FluxPlanes<dim>> planes;

    /// Its samples follow those of the flux.
    std::optional<BodyWork<dim>> work;
    std::size_t                  size_of_flux = 0;
  };

  HIME_REGISTER_TEMPLATE(CrossSectionsMonitor, "cross sections");
}
