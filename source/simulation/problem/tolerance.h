#pragma once

#include "simulation/problem/problem.h"

namespace hime::internal
{
  /// The spacings at which an estimate of the error meets the problem's tolerance. A spacing that the problem has
  /// already is an upper limit. Throws if nothing tells how short the waves are.
  template <int dim>
  Spacings choose_spacings(const Problem<dim> &problem);

  double decay_threshold_for(double tolerance);

  /// The estimate knows of no resonance, but light that lingers goes on gathering an error of phase. This returns a
  /// warning if that may exceed the tolerance by far. It takes a time for each monitored frequency.
  template <int dim>
  std::optional<std::string> check_lingering(const Problem<dim> &problem, const std::vector<double> &times);

  /// A line for the user.
  template <int dim>
  std::string describe_spacings(const Problem<dim> &problem);
}
