#include "excitation/incident_field.h"
#include "geometry/angles.h"
#include "material/linear_medium.h"

namespace hime::internal
{
  template <int dim>
  IncidentField<dim>::IncidentField(const Excitation<dim> &excitation, const Domain<dim> &domain,
                                    const std::vector<Stratum> &strata, const Materials &materials, const Rules &rules)
    : lateral(full_turn * in_space(Point<dim>(domain.bloch_vector)))
    , sources(excitation.sources)
  {
    // A conductor is no medium, so a wave that starts in a cavity is one in vacuum.
    const auto vacuum =
      std::make_shared<const Material>(1, rules.knows_speed_in_cavities() ? materials[0]->permeability : 1);
    const auto medium_for = [&](const Vector3 &way)
    {
      const MaterialId id = (entrance_side(way) == 0 ? strata.front() : strata.back()).material;
      return id == perfect_conductor ? vacuum : materials[id];
    };
    for (const auto &source : sources)
      if (const Vector3 way = source->travel_direction(); source->as_dipole() == nullptr)
        waves.push_back({source.get(), way, medium_for(way)->speed(), medium_for(way)->permittivity});

    direction    = waves.empty() ? Vector3({1, 0, 0}) : waves[0].direction;
    extent       = extent_along(domain, direction);
    medium       = medium_for(direction);
    speed        = medium->speed();
    permittivity = medium->permittivity;
  }

  template <int dim>
  Vector3 IncidentField<dim>::electric(const Point<dim> &point, const double time) const
  {
    Vector3 sum;
    for (const Wave &wave : waves)
      sum += wave.source->incident_field(time - wave.direction * in_space(point) / wave.speed);
    return sum;
  }

  template <int dim>
  Vector3 IncidentField<dim>::magnetic(const Point<dim> &point, const double time) const
  {
    Vector3 sum;
    for (const Wave &wave : waves)
      sum += wave.permittivity * wave.speed *
             cross_product_3d(wave.direction,
                              wave.source->incident_field(time - wave.direction * in_space(point) / wave.speed));
    return sum;
  }

  template <int dim>
  double IncidentField<dim>::wavenumber(const double omega) const
  {
    return omega / speed * index_ratio(*medium, omega);
  }

  template <int dim>
  std::complex<double> IncidentField<dim>::normal_square(const double omega) const
  {
    return omega * omega * linear_part(*medium)(omega) * medium->permeability - lateral.norm_square();
  }

  template <int dim>
  double IncidentField<dim>::normal_wavenumber(const double omega) const
  {
    return std::sqrt(normal_square(omega)).real();
  }

  template <int dim>
  bool IncidentField<dim>::travels(const double omega) const
  {
    return normal_square(omega).real() > 0;
  }

  template <int dim>
  std::vector<SourceBand> IncidentField<dim>::bands(const double spacing) const
  {
    std::vector<SourceBand> found;
    for (const auto &source : sources)
      if (const auto band = band_of(*source, {-extent[1] / speed, spacing / speed / 2}))
        found.push_back(*band);
    return found;
  }

  template class IncidentField<2>;
  template class IncidentField<3>;
}
