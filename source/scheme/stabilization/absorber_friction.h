#pragma once

#include "base/array_pool.h"
#include "scheme/stabilization/stabilizer.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Gives P in a stretched absorber the dissipation that E has along the faces.
  ///
  /// On E alone, that acts as a conductivity which the conditions on a face know nothing of, and the plasmons of a
  /// metal with little loss then grow. At one rate on all fields and in all strata, it only damps each wave in time.
  template <int dim>
  class AbsorberFriction : public Stabilizer<dim>
  {
  public:
    AbsorberFriction(const Setting<dim> &setting, const Fields &fields);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void apply(Fields &fields, Part part) const override;

  private:
    const Setting<dim> &setting;

    /// Those of a step.
    std::array<typename Dissipation<dim>::Weights, dim - 1> weights = {};

    /// By tile: what each component of P gains.
    ArrayPool                          pool;
    std::map<unsigned int, Components> kicks;
  };
}
