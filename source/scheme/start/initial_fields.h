#pragma once

#include <hime/scheme/fields.h>

#include "scheme/setting.h"
#include "scheme/start/time_step.h"

namespace hime::internal
{
  template <int dim>
  bool has_initial_fields(const InitialValues<dim> &given)
  {
    return given.E || given.E_rate || !given.P.empty() || !given.P_rate.empty();
  }

  /// The fields at t = 0 at the discretization points, with their time derivatives in place of the level before.
  template <int dim>
  Fields initial_fields(const Setting<dim> &setting);

  /// Adds warnings of sources that will not do what they seem to.
  template <int dim>
  void check_sources(const Setting<dim> &setting, double time_step, std::vector<std::string> &warnings);

  /// From the initial fields, and from the incident wave over a span that does not depend on the end of the run.
  template <int dim>
  Magnitudes expected_magnitudes(const Setting<dim> &setting, const Fields &fields);
}
