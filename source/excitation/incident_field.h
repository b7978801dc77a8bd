#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>

#include "base/rules.h"
#include "excitation/band.h"
#include "geometry/strata.h"

#include <complex>

namespace hime::internal
{
  /// The end in x through which a wave enters: the lower (0) or the upper (1).
  inline unsigned int entrance_side(const Vector3 &direction)
  {
    return direction[0] < 0 ? 1 : 0;
  }

  inline bool travels_up_x(const Source &source)
  {
    return source.travel_direction() == Vector3({1, 0, 0});
  }

  /// The least and the largest coordinate of a domain along a direction.
  template <int dim>
  std::array<double, 2> extent_along(const Domain<dim> &domain, const Vector3 &direction)
  {
    std::array<double, 2> extent = {};
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int end : {0, 1})
        extent[end] += direction[axis] * ((direction[axis] < 0) == (end == 0) ? domain.upper : domain.lower)[axis];
    return extent;
  }

  /// The plane waves that the sources send, each in the material at its end of the domain, less any poles of that.
  /// Where faces or poles change them before they reach a side, a BareField has the rest.
  template <int dim>
  class IncidentField
  {
  public:
    IncidentField(const Excitation<dim> &excitation, const Domain<dim> &domain, const std::vector<Stratum> &strata,
                  const Materials &materials, const Rules &rules);

    Vector3 electric(const Point<dim> &point, double time) const;
    Vector3 magnetic(const Point<dim> &point, double time) const;

    /// The time at which a point sees what the origin sees at t = 0. This and all below are for the first wave.
    double arrival(const Point<dim> &point) const { return direction * in_space(point) / speed; }

    /// The real part of the wavenumber, with the poles.
    double wavenumber(double omega) const;

    /// The part of that across the slabs, if a Bloch vector takes the rest.
    double normal_wavenumber(double omega) const;

    /// Whether it gains more phase across the slabs than it loses amplitude.
    bool travels(double omega) const;

    /// The bands of all sources, looked at finely enough for any wave that a grid of this spacing could carry.
    std::vector<SourceBand> bands(double spacing) const;

    Vector3 direction;

    /// The least and the largest coordinate of the domain along that.
    std::array<double, 2> extent;

    /// These are those of the material in which it travels.
    double speed, permittivity;

    /// The wave vector along the slabs that a Bloch vector gives it.
    Vector3 lateral;

  private:
    std::complex<double> normal_square(double omega) const;

    struct Wave
    {
      const Source *source;
      Vector3       direction;
      double        speed, permittivity;
    };

    std::vector<std::shared_ptr<const Source>> sources;
    std::vector<Wave>                          waves;
    std::shared_ptr<const Material>            medium;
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
