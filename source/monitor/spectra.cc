#include "monitor/csv_file.h"
#include "monitor/flux_planes.h"
#include "monitor/fourier_monitor.h"
#include "monitor/schedule.h"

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
    using Plane = typename FluxPlanes<dim>::Plane;

    SpectrumMonitor(const Section &section, const MonitorContext<dim> &context, std::vector<Plane> all_planes,
                    std::array<std::string, 2> columns)
      : FourierMonitor<dim>(section, context)
      , planes(context.coupling, std::move(all_planes), context.excitation, this->speed)
      , columns(std::move(columns))
      , file(this->mesh.processes)
    {
      AssertThrow(context.excitation.dipoles().empty(),
                  section.error("needs a plane wave, and no dipole, whose power would count too."));
    }

    /// As FluxPlanes::fluxes() gives them, for the μ of the incident wave.
    virtual std::array<double, 2> powers(const std::vector<Complex> &transforms, const Amplitude &incident,
                                         double k) const = 0;

    FluxPlanes<dim> planes;

  private:
    Layout start(const std::filesystem::path &stem, const Fields &fields) final
    {
      file.open(stem, concatenate(this->frequencies.title, ',', columns[0], ',', columns[1]));
      return planes.start(fields);
    }

    void add_sample(const Fields &fields, double *const values) final { planes.add_sample(fields, values); }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &incident) final
    {
      const double k = this->frequencies.omegas[frequency] / this->speed, intensity = k * this->norm_square(incident);
      file << RoundedTime{this->frequencies.values[frequency]};
      for (const double power : powers(transforms, incident, k))
      {
        file << ',';
        if (intensity > 0)
          file << power / intensity;
        if (this->context.record != nullptr)
          (*this->context.record)["spectrum"].push_back(intensity > 0 ? power / intensity : 0);
      }
      file << '\n';
      file.flush();
    }

    const std::array<std::string, 2> columns;
    CsvFile                          file;
  };

  /// The shares of the incident power that leave through the two ends, in all orders of diffraction.
  template <int dim>
  class ReflectionMonitor : public SpectrumMonitor<dim>
  {
  public:
    ReflectionMonitor(const Section &section, const MonitorContext<dim> &context)
      : SpectrumMonitor<dim>(section, context, at_ends(section, context.coupling.grid().mesh()),
                             {{"reflectance", "transmittance"}})
    {
    }

  private:
    using typename SpectrumMonitor<dim>::Amplitude;
    using typename SpectrumMonitor<dim>::Complex;
    using typename SpectrumMonitor<dim>::Plane;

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
      const std::vector<double> fluxes = this->planes.fluxes(transforms, {}, k);
      return {{fluxes[0] / area, regions.is_open(1) ? fluxes[1] / area * permeability(0) / permeability(1) : 0}};
    }
  };

  /// The power that all bodies together scatter and absorb.
  template <int dim>
  class CrossSectionsMonitor : public SpectrumMonitor<dim>
  {
  public:
    CrossSectionsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SpectrumMonitor<dim>(section, context, around_domain(section, context.coupling.grid().mesh()),
                             {{"scattering", "absorption"}})
    {
    }

  private:
    using typename SpectrumMonitor<dim>::Amplitude;
    using typename SpectrumMonitor<dim>::Complex;
    using typename SpectrumMonitor<dim>::Plane;

    static std::vector<Plane> around_domain(const Section &section, const Mesh<dim> &mesh)
    {
      const ComponentGrid<dim> &grid = mesh.grids[0];
      Index<dim>                first, last;
      for (unsigned int d = 0; d < dim; ++d)
      {
        AssertThrow(
          grid.absorbing[d][0] > 0 && grid.absorbing[d][1] > 0,
          section.error(
            "needs a domain that is open on all sides. With periodic ones, take reflection and transmission."));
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
      const auto outflow = [&](const Amplitude &added)
      {
        const std::vector<double> fluxes = this->planes.fluxes(transforms, added, k);
        return std::accumulate(fluxes.begin(), fluxes.end(), 0.);
      };
      return {{outflow({}), -outflow(incident)}};
    }
  };

  HIME_REGISTER_TEMPLATE(ReflectionMonitor, "reflection and transmission");
  HIME_REGISTER_TEMPLATE(CrossSectionsMonitor, "cross sections");
}
