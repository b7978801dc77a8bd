#include "base/rules.h"
#include "output/csv_file.h"
#include "monitor/sampling/flux_box.h"
#include "monitor/sampling/flux_planes.h"
#include "monitor/sampling/fourier_monitor.h"
#include "monitor/sampling/power_balance.h"
#include "monitor/sampling/schedule.h"

#include <iomanip>
#include <numeric>

namespace hime::internal
{
  /// A table of two powers over the intensity of the incident wave.
  template <int dim>
  class SpectrumMonitor : public FourierMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { Frequencies::declare_parameters(section); }

  protected:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;
    using typename FourierMonitor<dim>::Layout;

    /// `doubt` starts the warning about values that break the conservation of energy.
    SpectrumMonitor(const Section &section, const MonitorContext<dim> &context, std::array<std::string, 2> columns,
                    std::string doubt)
      : FourierMonitor<dim>(section, context)
      , columns(std::move(columns))
      , doubt(std::move(doubt))
      , file(this->mesh.processes)
    {
      AssertThrow(context.excitation.dipoles().empty(),
                  section.error("needs a plane wave, and no dipole, whose power would count too."));
    }

    virtual Layout start_samples(const Fields &fields) = 0;

    /// Times 2ωμ, for the μ of the incident wave.
    virtual std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude &incident,
                                         double k) const = 0;

    /// The share of the power that a row of the table leaves to the materials, and the error that is harmless in it.
    virtual std::pair<double, double> absorbed_share(const std::array<double, 2> &row) const = 0;

  private:
    Layout start(const std::filesystem::path &stem, const Fields &fields) final
    {
      file.open(stem, concatenate(this->frequencies.title, ',', columns[0], ',', columns[1]));
      faults.resize(this->frequencies.omegas.size());
      return start_samples(fields);
    }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &incident) final
    {
      const double          omega = this->frequencies.omegas[frequency], k = omega / this->speed;
      const double          intensity = k * this->norm_square(incident);
      std::array<double, 2> row       = powers(transforms, incident, k);
      file << RoundedTime{this->frequencies.values[frequency]};
      for (double &value : row)
      {
        value = intensity > 0 ? value / intensity : 0;
        file << ',';
        if (intensity > 0)
          file << value;
        if (this->context.record != nullptr)
          (*this->context.record)["spectrum"].push_back(value);
      }
      file << '\n';
      file.flush();

      const auto [share, harmless] = absorbed_share(row);
      const Exchange exchange      = exchange_at(this->context, omega);
      const double   fault         = exchange == Exchange::none ? std::abs(share) : -share;
      faults[frequency]            = intensity > 0 && exchange != Exchange::any && fault > harmless ? fault : 0;
      if (frequency + 1 == faults.size())
        warn_of_faults();
    }

    void warn_of_faults() const
    {
      if (const std::string list = this->frequencies.listed([&](const std::size_t i) { return faults[i] > 0; });
          !list.empty())
        this->context.warn(concatenate(this->frequencies.entry.origin, ": at ", list, ", ", doubt, std::fixed,
                                       std::setprecision(1), 100 * *std::max_element(faults.begin(), faults.end()),
                                       " %. Raise Refinement, or lower Decay/Threshold."));
    }

    const std::array<std::string, 2> columns;
    const std::string                doubt;
    CsvFile                          file;

    /// For each frequency, the share of the power that has come from nowhere or gone nowhere, unless it is harmless.
    std::vector<double> faults;
  };

  /// The shares of the incident power that leave through the two ends, in all orders of diffraction.
  template <int dim>
  class ReflectionMonitor : public SpectrumMonitor<dim>
  {
  public:
    ReflectionMonitor(const Section &section, const MonitorContext<dim> &context)
      : SpectrumMonitor<dim>(section, context, {{"reflectance", "transmittance"}},
                             "R + T is not what materials without gain allow. It is off by up to ")
      , planes(context.coupling, at_ends(section, this->mesh), context.excitation, this->speed)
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
        mesh.regions.is_open(0) && !mesh.regions.has_layers(),
        section.error("needs an open lower end in x, and periodic sides. With open sides, take cross sections."));
      std::vector<Plane> found;
      for (const unsigned int side : {0, 1})
        if (mesh.regions.is_open(side))
        {
          const unsigned int stratum = side == 0 ? 0 : mesh.regions.strata.size() - 1;
          const int          margin  = static_cast<int>(mesh.discretization.order) / 2;
          Index<dim>         first = {}, last = plus(mesh.grids[stratum].size, filled<dim>(-1));
          first[dim - 1] = last[dim - 1] = side == 0 ? margin : last[dim - 1] - margin;
          found.push_back({stratum, dim - 1, first, last, side == 0 ? -1. : 1., side == 0});
        }
      return found;
    }

    std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude & /*incident*/,
                                 const double                k) const override
    {
      const Regions<dim> &regions = this->mesh.regions;
      double              area    = 1;
      for (unsigned int axis = 1; axis < dim; ++axis)
        area *= regions.domain.upper[axis] - regions.domain.lower[axis];

      const auto permeability = [&](const unsigned int side)
      { return this->context.materials[regions.material_at_end(side)]->permeability; };
      const std::vector<double> fluxes = planes.fluxes(transforms, {}, k);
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
      if (Rules(this->mesh.discretization.rules).sums_fluxes_exactly())
        box.emplace(context.coupling, context.excitation, this->speed, context.time_step);
      else
        planes.emplace(context.coupling, around_domain(this->mesh), context.excitation, this->speed);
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
      return {this->mesh.regions.particles.empty() ? 0 : row[1] / std::abs(row[0]), 0.05};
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

  HIME_REGISTER_TEMPLATE(ReflectionMonitor, "reflection and transmission");
  HIME_REGISTER_TEMPLATE(CrossSectionsMonitor, "cross sections");
}
