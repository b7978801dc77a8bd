#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>

#include "base/rules.h"
#include "geometry/regions.h"

namespace hime::internal
{
  /// The field that the sources would make in the scene without its bodies, as a function of place and time. It is a
  /// plane wave along +x, in the material at the lower end.
  template <int dim>
  class IncidentField
  {
  public:
    IncidentField(const Excitation<dim> &excitation, const Regions<dim> &regions, const Materials &materials,
                  const Rules &rules)
      : excitation(excitation)
    {
      // A conductor is no medium, so a wave that starts in a cavity is one in vacuum.
      const Material  vacuum(1, rules.knows_speed_in_cavities() ? materials[0]->permeability : 1);
      const Material &medium = regions.is_conductor(0) ? vacuum : *materials[regions.material_at_end(0)];
      speed                  = medium.speed();
      permittivity           = medium.permittivity;
    }

    Vector3 electric(const Point<dim> &point, const double time) const
    {
      return excitation.incident_field(time - arrival(point));
    }

    Vector3 magnetic(const Point<dim> &point, const double time) const
    {
      const Vector3 E = electric(point, time);
      return permittivity * speed * Vector3({0, -E[2], E[1]});
    }

    /// The time at which a point sees what the origin sees at t = 0.
    double arrival(const Point<dim> &point) const { return point[0] / speed; }

    /// These are those of the material in which it travels.
    double speed, permittivity;

  private:
    Excitation<dim> excitation;
  };

  /// The point of the axis x at which a plane of constant x meets it.
  template <int dim>
  Point<dim> on_x_axis(const double x)
  {
    return x * Point<dim>::unit_vector(0);
  }

  /// What one source sends: the moment of a dipole, or the incident wave at a place that it reaches at `arrival`.
  inline Vector3 signal_of(const Source &source, const double time, const double arrival)
  {
    const Dipole *const dipole = source.as_dipole();
    return dipole != nullptr ? dipole->moment(time) : source.incident_field(time - arrival);
  }
}
