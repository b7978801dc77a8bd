#include "monitor/power/radiation.h"

namespace hime::internal
{
  template <int dim>
  Radiation<dim>::Radiation(const Setting<dim> &setting, const double time_step)
    : setting(setting)
  {
    const auto &boundaries = setting.mesh.regions.domain.boundaries;
    const auto  are_open   = [](const auto &ends) { return ends[0] == Boundary::open && ends[1] == Boundary::open; };
    if (std::all_of(boundaries.begin(), boundaries.end(), are_open) && !setting.mesh.grids[0].is_stretched(dim - 1, 0))
      box.emplace(setting.coupling, setting.incident, time_step);
    else
      sides.emplace(setting);
  }

  template <int dim>
  void Radiation<dim>::add_sample(const Fields &fields, double *const values)
  {
    box ? box->add_sample(fields, values) : sides.value().add_sample(fields, values);
  }

  template <int dim>
  double Radiation<dim>::power(const Transforms &transforms, const double omega) const
  {
    return box ? box->scattered(transforms, setting.incident.wavenumber(omega)) / at_end(0).permeability
               : sides.value().outflow(transforms.data(), omega);
  }

  template <int dim>
  double Radiation<dim>::intensity(const Transforms &transforms, Vector3 direction, const double omega) const
  {
    // A direction along the slabs is the limit of those on an open side.
    const Regions<dim> &regions = setting.mesh.regions;
    if (direction[0] == 0)
      direction[0] = regions.is_open(0) ? -1e-12 : 1e-12;
    const unsigned int end = direction[0] < 0 ? 0 : 1;
    if (!regions.is_open(end))
      return 0;

    const double               permeability = at_end(end).permeability;
    const std::complex<double> permittivity = linear_part(at_end(end))(omega);
    if (permittivity.real() <= 0)
      return 0;

    constexpr double pi = dealii::numbers::PI;
    const double     k  = omega * std::sqrt(permittivity * permeability).real(),
                 factor = dim == 2 ? 1 / (8 * pi) : k / (16 * pi * pi);
    if (box)
      return factor / permeability * box->far_field_square(transforms, in_scene<dim>(Point<3>(direction)), k);
    const auto own = [&](const Vector3 &way) { return sides.value().far_amplitude(transforms.data(), way, omega); };
    return factor * permeability * square_of_whole(setting.mesh, direction, own);
  }

  template class Radiation<2>;
  template class Radiation<3>;
}
