#pragma once

#include "scheme/auxiliary_values.h"
#include "scheme/forcing/dipole_forces.h"
#include "scheme/stabilization/stabilizer.h"
#include "scheme/workspace.h"

namespace hime::internal
{
  /// The update of the discretization points, a tile at a time. It keeps what the kernels know of each tile.
  template <int dim>
  class TileSweeps
  {
  public:
    /// `with_charge` says for each material whether F has the term in ∇·P. All arguments must outlive it.
    TileSweeps(const Setting<dim> &setting, const std::vector<bool> &with_charge, const AuxiliaryValues<dim> &auxiliary,
               const Fields &fields);

    /// Sets the states up for the step that finds level -1 from the initial values, or for all later ones.
    void choose_step(bool is_start);

    /// Called before each of those later ones. It may throw, on all processes.
    void prepare(const Demands &demands);

    /// Writes the new level of a tile over its oldest, and returns the sum of the squares of E at the present one.
    double sweep(unsigned int tile) const;

    /// Lets the state of a tile follow the fields, whose levels have been swapped.
    void swap_levels(unsigned int tile);

    /// For each tile. Those of other processes are empty.
    const std::vector<TileState<dim>> &states() const { return tile_states; }

    const Workspace &workspace() const { return work.arrays; }

  private:
    /// In such a material, the dissipation would be the only loss.
    bool is_transparent(MaterialId id) const;

    void find_bulk_spans(bool everywhere);

    const Setting<dim>         &setting;
    const Mesh<dim>            &mesh;
    const std::vector<bool>    &with_charge;
    const AuxiliaryValues<dim> &auxiliary;
    const Fields               &fields;

    const WorkspaceMemory                  work;
    DipoleForces<dim>                      dipoles;
    std::vector<std::unique_ptr<Response>> responses;
    std::vector<TileState<dim>>            tile_states;

    /// For the Cartesian tiles in transparent materials.
    std::map<unsigned int, BulkSpans> bulk;
    bool                              dissipates_everywhere = false;

    /// For the stretched tiles in plain dielectrics.
    std::map<unsigned int, StretchedStencil<dim>> stretched;
  };
}
