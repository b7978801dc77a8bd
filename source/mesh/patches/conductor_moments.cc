#include "mesh/patches/conductor_moments.h"

#include <deal.II/grid/tria.h>

namespace hime::internal
{
  std::optional<std::vector<MomentWeight>> conductor_moments(const Patch<2> &patch, const unsigned int axis)
  {
    const auto is_conducting = [&](const auto &line)
    {
      for (unsigned int side = 0; side < 4; ++side)
        if (lies_on_side(patch, line, side / 2, side % 2))
          return false;
      return line->at_boundary();
    };

    std::set<unsigned int> vertices;
    for (const auto &line : patch.triangulation->active_face_iterators())
      for (unsigned int v = 0; v < 2 && is_conducting(line); ++v)
      {
        vertices.insert(line->vertex_index(v));
        const double place = line->vertex(v)[axis];
        if (std::min(place - patch.zone.box.lower[axis], patch.zone.box.upper[axis] - place) <
            1e-6 * patch.grid_spacing)
          return std::nullopt;
      }

    std::vector<MomentWeight> weights;
    for (const auto &cell : patch.triangulation->active_cell_iterators())
    {
      // The nodes at which χ is not zero.
      std::set<int> nodes;
      for (const unsigned int v : cell->vertex_indices())
        if (vertices.count(cell->vertex_index(v)) > 0)
          nodes.insert((v % 2 + v / 2 * patch_width) * patch_degree);
      for (const unsigned int face : cell->face_indices())
        for (int i = 0; i < patch_width && is_conducting(cell->face(face)); ++i)
          nodes.insert(face < 2 ? i * patch_width + face * patch_degree : (face - 2) * patch_degree * patch_width + i);

      const Patch<2>::Cell &own = patch.cells[cell->index()];
      for (int q = 0; q < Patch<2>::points_of_cell && !nodes.empty(); ++q)
      {
        const auto [unit, weight] = Patch<2>::gauss_point(q);
        const NodalBasis &basis   = NodalBasis::lobatto();
        Tensor<1, 2>      slopes;
        for (const int node : nodes)
        {
          const int i = node % patch_width, j = node / patch_width;
          slopes += (own.nodes[node] - patch.zone.box.center())[axis] *
                    Point<2>(basis.slopes(unit[0])[i] * basis.values(unit[1])[j],
                             basis.values(unit[0])[i] * basis.slopes(unit[1])[j]);
        }
        const Tensor<2, 2> tangents = own.tangents(unit);
        weights.push_back(
          {own.tile, own.offset + q * Patch<2>::lanes, -weight * determinant(tangents) * (invert(tangents) * slopes)});
      }
    }
    return weights;
  }
}
