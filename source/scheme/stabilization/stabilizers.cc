#include "scheme/stabilization/absorber_friction.h"
#include "scheme/stabilization/balance/force_balance.h"
#include "scheme/stabilization/balance/small_bodies.h"
#include "scheme/stabilization/charge_keeper.h"
#include "scheme/stabilization/divergence_damper.h"
#include "scheme/stabilization/flux_keeper.h"
#include "scheme/stabilization/stabilizers.h"
#include "scheme/stabilization/surface_friction.h"

namespace hime::internal
{
  template <int dim>
  unsigned int Stabilizers<dim>::values_at_each_point(const Outlook<dim> &outlook)
  {
    return FluxKeeper<dim>::values_at_each_point(outlook) + DivergenceDamper<dim>::values_at_each_point(outlook);
  }

  template <int dim>
  Stabilizers<dim>::Stabilizers(const Setting<dim> &setting, const Fields &start)
    : setting(setting)
  {
    for (const Fields *const part : real_fields(start))
    {
      const auto add = [&](std::unique_ptr<Stabilizer<dim>> stabilizer) {
        all.push_back({std::move(stabilizer), part->is_imaginary});
      };
      add(std::make_unique<ChargeKeeper<dim>>(setting, *part));
      add(std::make_unique<FluxKeeper<dim>>(setting, *part));

      // It exchanges halos, and so serves both parts at once.
      if (!part->is_imaginary)
        add(std::make_unique<DivergenceDamper<dim>>(setting, *part));
      add(std::make_unique<SurfaceFriction<dim>>(setting, *part));
      add(std::make_unique<AbsorberFriction<dim>>(setting, *part));
    }
  }

  template <int dim>
  void Stabilizers<dim>::complete(const StatesOfFields<dim> &states, const Fields &fields,
                                  std::vector<std::string> &warnings)
  {
    // It comes last, since it must know all that the others demand.
    if (const std::vector<Hole<dim>> holes = holes_of_small_bodies(setting, warnings); !holes.empty())
      for (const Fields *const part : real_fields(fields))
        all.push_back(
          {std::make_unique<ForceBalance<dim>>(setting, holes, *states[number_of(*part)], *part), part->is_imaginary});
  }

  template <int dim>
  Demands Stabilizers<dim>::measure(const Fields &fields, const ActiveTiles active)
  {
    Demands demands;
    for (const auto &[stabilizer, is_imaginary] : all)
      stabilizer->measure(is_imaginary ? *fields.imaginary : fields, active, demands);
    return demands;
  }

  template <int dim>
  void Stabilizers<dim>::apply(Fields &fields, const Part part) const
  {
    for (const auto &[stabilizer, is_imaginary] : all)
      stabilizer->apply(is_imaginary ? *fields.imaginary : fields, part);
  }

  template <int dim>
  bool Stabilizers<dim>::need_all_tiles() const
  {
    return std::any_of(all.begin(), all.end(),
                       [](const Member &member) { return member.stabilizer->needs_all_tiles(); });
  }

  template <int dim>
  void Stabilizers<dim>::apply_to_all(Fields &fields)
  {
    for (const auto &[stabilizer, is_imaginary] : all)
      stabilizer->apply_to_all(is_imaginary ? *fields.imaginary : fields);
  }

  template <int dim>
  void Stabilizers<dim>::serialize(Archive &archive, const Fields &fields)
  {
    for (const auto &[stabilizer, is_imaginary] : all)
      stabilizer->serialize(archive, is_imaginary ? *fields.imaginary : fields);
  }

  template class Stabilizers<2>;
  template class Stabilizers<3>;
}
