#pragma once

#include <hime/geometry/scene.h>

#include "mesh/patches/patch.h"
#include "mesh/tile.h"

#include <vector>

namespace hime::internal
{
  template <int dim>
  class Mesh;

  /// Tiles that meet on interfaces, and so must have one owner.
  template <int dim>
  struct Bundle
  {
    std::vector<unsigned int> tiles;

    /// The work in a step, in points of a Cartesian grid in vacuum.
    double cost = 1;

    /// Those of its body, if it has one, and of itself.
    Point<dim> body_center = {}, center = {};
  };

  /// Judged from samples, before any hole is cut. One process needs no costs.
  template <int dim>
  std::vector<Bundle<dim>> weighed_bundles(const Mesh<dim> &mesh, unsigned int n_processes);

  /// An order in which stretches of equal cost fill compact parts of space. A body then has the same owner as the
  /// tiles around it, so that few values travel, and each process has its share of each kind of work.
  template <int dim>
  std::vector<Bundle<dim>> order_for(unsigned int n_processes, const Domain<dim> &domain,
                                     std::vector<Bundle<dim>> bundles);

  /// Gives the tiles of the patches their owners. In 3D, processes share a patch if there are enough of them, and none
  /// of those holds another.
  template <int dim>
  void share_out_patches(std::vector<Patch<dim>> &patches, unsigned int n_processes, std::vector<Tile<dim>> &tiles);
}
