#include "geometry/angles.h"
#include "material/linear_medium.h"
#include "monitor/power/flux_planes.h"
#include "monitor/sampling/fourier_monitor.h"
#include "output/csv_file.h"

namespace hime::internal
{
  /// The shares of the incident power that leave through the two ends, in each order of diffraction that travels.
  template <int dim>
  class DiffractionMonitor : public FourierMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { Frequencies::declare_parameters(section); }

    DiffractionMonitor(const Section &section, const MonitorContext<dim> &context)
      : FourierMonitor<dim>(section, context)
      , regions(this->mesh.regions)
      , planes(context.coupling, FluxPlanes<dim>::at_ends(section, this->mesh), this->incident_field,
               this->context.setting->bare)
      , file(this->mesh.processes)
    {
      this->require_one_wave(section);
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;
    using typename FourierMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      file.open(stem, concatenate(this->frequencies.title, dim == 2 ? ",order_y" : ",order_y,order_z",
                                  ",reflectance,transmittance"));
      return planes.start(fields);
    }

    void add_sample(const Fields &fields, double *const values) override { planes.add_sample(fields, values); }

    const Material &material_at(const unsigned int side) const
    {
      return *this->context.materials[regions.material_at_end(side)];
    }

    /// The square of the longest wave vector along an end with which a wave travels there.
    double largest_square(const unsigned int side, const double omega) const
    {
      return regions.is_open(side)
               ? omega * omega * linear_part(material_at(side))(omega).real() * material_at(side).permeability
               : 0;
    }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &incident) override
    {
      const double                omega   = this->frequencies.omegas[frequency];
      const std::array<double, 2> squares = {{largest_square(0, omega), largest_square(1, omega)}};
      const Tensor<1, dim>        periods = regions.domain.upper - regions.domain.lower;

      // The first index runs fastest, so it stands for the last axis.
      Index<dim - 1> begin, end;
      double         area = 1;
      for (unsigned int axis = 1; axis < dim; ++axis)
      {
        const double reach = std::sqrt(std::max(squares[0], squares[1])), lateral = this->incident_field.lateral[axis];
        begin[dim - 1 - axis] = static_cast<int>(std::ceil((-reach - lateral) * periods[axis] / full_turn));
        end[dim - 1 - axis]   = static_cast<int>(std::floor((reach - lateral) * periods[axis] / full_turn)) + 1;
        area *= periods[axis];
      }

      const double power = area * this->intensity(incident, omega);
      for_each_index(begin, end,
                     [&](const Index<dim - 1> &order)
                     {
                       Vector3 lateral = this->incident_field.lateral;
                       for (unsigned int axis = 1; axis < dim; ++axis)
                         lateral[axis] += full_turn * order[dim - 1 - axis] / periods[axis];
                       if (lateral.norm_square() >= std::max(squares[0], squares[1]))
                         return;

                       const std::vector<double> fluxes = planes.fluxes_of_order(transforms, lateral);
                       file << RoundedTime{this->frequencies.values[frequency]};
                       for (unsigned int axis = 1; axis < dim; ++axis)
                         file << ',' << order[dim - 1 - axis];
                       for (const unsigned int side : {0, 1})
                         add_share(lateral.norm_square() < squares[side]
                                     ? fluxes[side] * material_at(0).permeability / material_at(side).permeability
                                     : 0,
                                   power);
                       file << '\n';
                     });
      file.flush();
    }

    /// The cell stays empty if no light has come in.
    void add_share(const double flux, const double power)
    {
      file << ',';
      if (power > 0)
        file << flux / power;
      if (this->context.record != nullptr)
        (*this->context.record)["spectrum"].push_back(power > 0 ? flux / power : 0);
    }

    const Regions<dim> &regions;
    FluxPlanes<dim>     planes;
    CsvFile             file;
  };

  HIME_REGISTER_TEMPLATE(DiffractionMonitor, "diffraction orders");
}
