#pragma once

#include <hime/excitation/excitation.h>
#include <hime/geometry/scene.h>

namespace hime::internal
{
  /// The wavenumber of a wave whose fourth differences are as large as those of the initial values, along the axis on
  /// which they are largest. It is zero for uniform values, and infinite for values that are not smooth.
  template <int dim>
  double initial_wavenumber(const InitialValues<dim> &values, const Domain<dim> &domain);
}
