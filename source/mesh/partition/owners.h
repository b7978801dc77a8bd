#pragma once

#include <hime/geometry/scene.h>

#include "mesh/partition/bundles.h"
#include "mesh/patches/patch.h"
#include "mesh/tile.h"

#include <vector>

namespace hime::internal
{
  /// The process for each bundle. Each gets a compact part of space, so a body has the same owner as the tiles around
  /// it, few values travel, and each process has its share of each kind of work. Trades then even out the rest.
  template <int dim>
  std::vector<unsigned int> choose_owners(const std::vector<Bundle<dim>> &bundles, unsigned int n_processes,
                                          const Domain<dim> &domain);

  /// Gives the tiles of the patches their owners. In 3D, processes share a patch if there are enough of them, and none
  /// of those holds another.
  template <int dim>
  void share_out_patches(std::vector<Patch<dim>> &patches, unsigned int n_processes, std::vector<Tile<dim>> &tiles);
}
