#pragma once

#include "mesh/mesh.h"
#include "scheme/boundary/wave_inlet.h"
#include "scheme/interface/interface_piece.h"
#include "scheme/real_fields.h"

namespace hime::internal
{
  /// All interfaces between regions, and the curved surfaces of conductors.
  template <int dim>
  class Interfaces
  {
  public:
    /// The states must outlive this.
    Interfaces(const Mesh<dim> &mesh, StatesOfFields<dim> given_states);

    /// Makes tangential E and normal D continuous, on some of this process's tiles. Returns the root mean square of
    /// their jumps, where it is largest.
    double project(Part part, ActiveTiles active = {}) const;

    /// Corrects the extrapolated ghost values of `E`, which is the function that the states point to.
    void solve_for_ghosts(GridFunction &E, const WaveInlet<dim> &inlet, const Workspace &work, ActiveTiles active,
                          DeferredError &error) const;

  private:
    /// Materials need E_t on the first ghost line. Taken from the solved values, it would turn their conditions into
    /// an unstable recurrence in time.
    void extrapolate_rates(ActiveTiles active) const;
    template <typename Function>
    void for_each_piece(ActiveTiles active, const Function &function) const;

    const Tile<dim> &tile_of(const InterfacePiece<dim> &piece) const
    {
      return mesh.tiles[piece.sides[piece.sides[0] ? 0 : 1]->tile];
    }

    const Mesh<dim>                 &mesh;
    const StatesOfFields<dim>        all_states;
    std::vector<InterfacePiece<dim>> pieces;
  };
}
