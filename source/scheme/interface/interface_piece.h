#pragma once

#include "base/simd/instruction_set.h"
#include "scheme/tile_state.h"

#include <optional>

namespace hime::internal
{
  /// At order 4 the first stage keeps the second ghost line extrapolated, so it moves this many times as far as the
  /// first. Left behind, its error would make short waves grow along a tight curve.
  constexpr double extrapolation_of_first_ghost = 5;

  /// From the jumps of the conditions to the corrections of the ghost values, those of side 0 first.
  struct GhostCorrections
  {
    std::array<std::array<double, 2>, 2> first_stage;
    std::array<std::array<double, 4>, 4> second_stage;
  };

  /// Where two tiles meet on an interface. Side 0 is the lower one, whose ghost lines lie at higher indices, and the
  /// normal points from it to side 1. Points are numbered within the plane of the face, the same on both sides.
  /// On a conductor one side is missing.
  template <int dim>
  struct InterfacePiece
  {
    struct Side
    {
      unsigned int tile;

      /// The offset in the tile of the plane's point 0, and the step from there to the first ghost line.
      int face, outward;

      /// The local index of the face in the last direction.
      int line;

      /// Along the normal.
      double inverse_spacing;

      /// Component `k * dim + i` is ∂r_k/∂x_i.
      std::vector<double> gradients;

      /// The tile's spans within one line of the face, and within as many as there are ghost lines.
      std::vector<Span> near, reached;
    };

    std::array<std::optional<Side>, 2> sides;

    /// The points that are discretization points on both sides.
    std::vector<Span> spans;

    int                 length;
    std::vector<double> normals;

    GhostCorrections normal, tangential;
  };

  template <InstructionSet set, int dim>
  struct InterfaceKernels
  {
    using Tiles = std::array<const TileState<dim> *, 2>;

    /// Makes tangential E continuous, and normal D but on a conductor. Returns the sum of the squares of their jumps.
    static double project(const InterfacePiece<dim> &piece, const Tiles &tiles);

    /// Corrects the first ghost line, from the conditions on first and second derivatives.
    static void first_stage(const InterfacePiece<dim> &piece, const Tiles &tiles, const Workspace &work);

    /// Corrects both ghost lines at order 4, from those conditions and their second time derivatives.
    static void second_stage(const InterfacePiece<dim> &piece, const Tiles &tiles, const Workspace &work);
  };
}
