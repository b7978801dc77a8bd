#include "material/linear_medium.h"
#include "mesh/mesh.h"
#include "monitor/power/power_balance.h"

namespace hime::internal
{
  template <int dim>
  Exchange exchange_at(const MonitorContext<dim> &context, const double omega)
  {
    const InitialValues<dim> &given = context.excitation.initial_values;
    if (given.E || given.E_rate || !given.P.empty() || !given.P_rate.empty())
      return Exchange::any;

    const Regions<dim> &regions  = context.coupling.grid().mesh().regions;
    Exchange            exchange = Exchange::none;
    for (const MaterialId id : regions.materials)
    {
      if (id == perfect_conductor)
        continue;
      const Material            &material = *context.materials[id];
      const LinearMedium         medium   = linear_part(material);
      const std::complex<double> epsilon  = medium(omega);
      if (medium.poles.size() != material.n_polarizations() || material.n_levels() > 0 || !(epsilon.imag() >= 0))
        return Exchange::any;
      if (epsilon.imag() > 0)
        exchange = Exchange::loss;
    }
    return exchange;
  }

  template Exchange exchange_at(const MonitorContext<2> &, double);
  template Exchange exchange_at(const MonitorContext<3> &, double);
}
