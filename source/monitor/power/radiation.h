#pragma once

#include "monitor/power/domain_flux.h"
#include "monitor/power/flux_box.h"

namespace hime::internal
{
  /// The light that the bodies scatter or the dipoles send out of the domain. Within matched absorbers it is taken as
  /// the scheme itself counts it, and otherwise by quadrature.
  template <int dim>
  class Radiation
  {
  public:
    using Transforms = std::vector<std::complex<double>>;

    /// The setting must outlive it.
    Radiation(const Setting<dim> &setting, double time_step);

    SampleLayout start(const Fields &fields) { return box ? box->start(fields) : sides.value().layout; }

    /// The numbers of its pieces lie below this.
    std::size_t n_pieces() const { return sides ? sides->n_pieces : setting.mesh.tiles.size(); }

    void add_sample(const Fields &fields, double *values);

    /// The power times 2ω.
    double power(const Transforms &transforms, double omega) const;

    /// The same for each radian or steradian around a direction. It is zero where no wave can travel.
    double intensity(const Transforms &transforms, Vector3 direction, double omega) const;

    /// It has one of the two.
    std::optional<FluxBox<dim>>    box;
    std::optional<DomainFlux<dim>> sides;

  private:
    const Material &at_end(unsigned int side) const
    {
      return *setting.materials[setting.mesh.regions.material_at_end(side)];
    }

    const Setting<dim> &setting;
  };
}
