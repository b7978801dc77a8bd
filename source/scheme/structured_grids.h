#pragma once

#include "overset/interpolation.h"
#include "scheme/boundary/outer_boundary.h"
#include "scheme/component.h"
#include "scheme/interface/interfaces.h"
#include "scheme/real_fields.h"
#include "scheme/tile_sweeps.h"

#include <list>

namespace hime::internal
{
  /// The Cartesian and the fitted grids together, with the scheme of the paper on them.
  template <int dim>
  class StructuredGrids final : public Component<dim>
  {
  public:
    /// `fields` holds the initial values at the discretization points, with their rates in place of the level before.
    /// This fills their other points. All arguments must outlive it.
    StructuredGrids(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                    const AuxiliaryValues<dim> &auxiliary, Fields &fields);

    /// Turns the rates into level -1, and completes level 0. Returns how far the initial values broke the conditions on
    /// interfaces and conductors. `follow` lets the other components find level -1 too, before the fringes take it.
    double start(const std::function<void()> &follow);

    void   prepare(ActiveTiles active_tiles, const Demands &demands) override;
    double update(Part part) override;
    void   project(Part part) override { interfaces.project(part, active); }
    void   share_border() override { mesh.exchange_halos.start(level()); }
    void   catch_up() override;
    void   donate() override;
    void   receive() override;
    void   set_ghost_values() override;
    void   serialize(Archive &archive) override;

    StatesOfFields<dim> states() const;

  private:
    /// What each real field has for itself.
    struct RealField
    {
      RealField(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                const AuxiliaryValues<dim> &auxiliary, Fields &fields)
        : fields(fields)
        , sweeps(setting, with_charge, auxiliary, fields)
      {
      }

      Fields              &fields;
      TileSweeps<dim>      sweeps;
      OuterBoundaries<dim> boundaries;
    };

    static std::list<RealField> make_parts(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                                           const AuxiliaryValues<dim> &auxiliary, Fields &fields);

    /// Calls `function(boundary, its fields)` for the boundaries of all of them.
    template <typename Function>
    void for_each_boundary(const Function &function)
    {
      for (RealField &part : parts)
        for (const auto &boundary : part.boundaries)
          function(*boundary, part.fields);
    }

    /// The whole of the new level, which the inner fringe needs.
    FunctionList level() const { return {{&fields.E}, {&fields.P}, {&fields.N}}; }

    /// What the widest stencils read, which the outer fringe needs. Of the polarizations that is only their sum.
    FunctionList wide() const
    {
      return {{&fields.E}, {&fields.P, &with_charge, nullptr, fields.imaginary ? 0 : fields.n_components}};
    }

    /// What is drawn together in the overlaps.
    FunctionList changes() const
    {
      return {{&fields.E, nullptr, &fields.E_before}, {&fields.P, &with_charge, &fields.P_before}};
    }

    const Interpolation<dim> &into(const Receivers receivers) const
    {
      return setting.coupling.interpolation(receivers);
    }

    int n_ghost_lines() const { return static_cast<int>(mesh.discretization.order) / 2; }

    /// Fills the halos, the fringes and the ghost lines. E and P are the sum of the fields at some times, each with a
    /// factor.
    void extend(GridFunction Fields::*E, GridFunction Fields::*P,
                const std::vector<std::pair<double, double>> &times_and_factors);

    /// On all tiles. Returns the largest jump that it has removed.
    double project_all() const;

    void find_level_before(const std::function<void()> &follow);

    const Setting<dim>      &setting;
    const Mesh<dim>         &mesh;
    const std::vector<bool> &with_charge;
    Fields                  &fields;

    /// The largest initial value of tangential E on a flat conductor.
    const double jump_on_mirrors;

    std::list<RealField>                parts;
    const Interfaces<dim>               interfaces;
    WaveInlet<dim>                      inlet;
    typename Interpolation<dim>::Shares overlap_shares;

    ActiveTiles   active;
    DeferredError error;
  };

  /// A step writes the new level over the oldest, so the two change their names before it.
  inline void swap_levels(Fields &fields)
  {
    for (Fields *const part : real_fields(fields))
    {
      std::swap(part->E, part->E_before);
      std::swap(part->P, part->P_before);
    }
  }
}
