#pragma once

#include "material/fit/fit_target.h"

namespace hime::internal::FirstEdition
{
  /// The poles that a run under those rules has. A `tolerance` of 0 stands for the usual one.
  LinearMedium fit(const FitTarget &target, double tolerance);
}
