#pragma once

#include "overset/donors.h"

namespace hime::internal
{
  /// The points that take values from other grids.
  enum class Receivers
  {
    /// Interpolated points next to a discretization point.
    inner_fringe,

    /// The other interpolated points.
    outer_fringe,

    /// Discretization points of fitted grids that another grid covers too.
    overlap
  };

  /// A stencil, which has nothing to do before its turn.
  template <int dim>
  struct Request
  {
    DonorStencil<dim> stencil;
    ActiveTiles::Turn turn;

    /// The stencils of one batch are evaluated together.
    auto batch() const { return std::pair(stencil.tile, turn); }
  };

  /// Receivers in one material, with their donors. These are in the order of their batches, and within each in that of
  /// memory.
  template <int dim>
  struct ReceiverList
  {
    /// A place in the arrays of the material, and the number of its stencil. A point that lies in the halos of several
    /// tiles has one stencil.
    struct Target
    {
      int   place, row;
      Image image;
    };

    std::vector<Request<dim>> requests;
    std::vector<Target>       targets;
  };

  /// Those of this process, by the owner of their donors and their material. Throws if a point that must be
  /// interpolated has no donors.
  template <int dim>
  std::map<std::pair<unsigned int, MaterialId>, ReceiverList<dim>>
  find_receivers(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors, Receivers kind);
}
