#pragma once

#include <hime/mesh/grid_function.h>

namespace hime::internal
{
  /// What the patches add up over time. The curl of E in their tiniest cells is too rough for a monitor to find H from.
  class PatchIntegrals
  {
  public:
    virtual ~PatchIntegrals() = default;

    /// Writes H less its initial value at the Gauss points, into a function with three components. `part` is the number
    /// of a real field.
    virtual void find_change_of_H(unsigned int part, GridFunction &H) const = 0;
  };
}
