#pragma once

#include <hime/scheme/fields.h>

#include "scheme/setting.h"

namespace hime::internal
{
  /// The total polarization at the three levels before those that the fields hold. With them, a backward difference
  /// gives its rate to fourth order at the present level.
  template <int dim>
  class PolarizationHistory
  {
  public:
    PolarizationHistory(const Setting<dim> &setting, const Fields &fields);

    /// Keeps the level that the next step will overwrite.
    void remember(const Fields &fields);

    /// Returns the rate of the total polarization. In the first three steps fewer levels exist, and its order is lower.
    const GridFunction &rate(const Fields &fields);

    void serialize(Archive &archive);

  private:
    /// Adds a multiple of the sum of all polarizations in `P`.
    void add_total(const GridFunction &P, double factor, GridFunction &sum) const;

    const Setting<dim> &setting;

    /// The newest comes first.
    std::vector<GridFunction> levels;
    std::size_t               n_known = 0;

    std::optional<GridFunction> rates;
  };
}
