#pragma once

#include "base/simd/dispatch.h"
#include "mesh/mesh.h"
#include "scheme/interface/extrapolation.h"

namespace hime::internal
{
  /// Fills the first `n_lines` beyond each face of this process's tiles, or one where `all_lines` is false for the
  /// material.
  template <int dim>
  void extrapolate_to_ghosts(const Mesh<dim> &mesh, GridFunction &function, const int n_lines,
                             const ActiveTiles active = {}, const std::vector<bool> *const all_lines = nullptr)
  {
    for (const unsigned int t : mesh.own_tiles)
      for (const unsigned int side : {0, 1})
        if (const auto line = mesh.face_line(mesh.tiles[t], side); line && active.includes(mesh.tiles[t].turn))
        {
          const Tile<dim> &tile   = mesh.tiles[t];
          const int        stride = tile.strides[dim - 1];
          for (unsigned int c = 0; c < function.n_components(tile.material); ++c)
            dispatch(
              [&](auto set)
              {
                extrapolate<set()>(
                  tile.part_of(function)[c] + tile.start_of_line(*line), stride, side == 0 ? -stride : stride,
                  all_lines == nullptr || (*all_lines)[tile.material] ? n_lines : 1, mesh.discretization.order);
              });
        }
  }
}
