#pragma once

#include "base/array_pool.h"
#include "scheme/stabilization/stabilizer.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// Gives P in a stretched absorber the dissipation that E has.
  ///
  /// On E alone, that acts as a conductivity which the conditions on a face know nothing of, and the plasmons of a
  /// metal with little loss then grow. At one rate on all fields and in all strata, it only damps each wave in time.
  /// That also reaches the waves of a material whose index comes from its poles, which keep most of their energy in P.
  template <int dim>
  class AbsorberFriction : public Stabilizer<dim>
  {
  public:
    AbsorberFriction(const Setting<dim> &setting, const Fields &fields);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void apply(Fields &fields, Part part) const override;

  private:
    const Setting<dim> &setting;

    struct Friction
    {
      /// Those of the dissipation, for each direction in which it acts.
      std::vector<typename Dissipation<dim>::Weights> weights;

      /// What each component of P gains.
      Components kicks;
    };

    ArrayPool                        pool;
    std::map<unsigned int, Friction> of_tiles;
  };
}
