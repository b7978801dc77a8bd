#include "patch/conductor_moments.h"
#include "patch/joints.h"

#include <deal.II/grid/tria.h>

namespace hime::internal
{
  namespace
  {
    using CellIterator = dealii::Triangulation<2>::active_cell_iterator;

    bool is_conducting(const Patch<2> &patch, const CellIterator &cell, const unsigned int face)
    {
      return cell->at_boundary(face) && !lies_on_any_side(patch, cell->face(face));
    }

    /// χ at each joint on a conductor, from a walk along the surfaces. There is none if one comes back a period
    /// further.
    std::optional<std::map<unsigned int, double>> unwrap(const Patch<2> &patch, const Joints &joints,
                                                         const unsigned int axis)
    {
      struct Way
      {
        unsigned int to;
        double       start, length;
      };
      std::map<unsigned int, std::vector<Way>> ways;

      // χ is odd in an electric mirror, so the walks start there at zero.
      std::map<unsigned int, double> values;
      std::vector<unsigned int>      open;
      for (const auto &cell : patch.triangulation->active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          for (unsigned int end = 0; end < 2 && is_conducting(patch, cell, face); ++end)
          {
            const Point<2> from = cell->face(face)->vertex(end), to = cell->face(face)->vertex(1 - end);
            ways[joints.at_end(cell->index(), face, end)].push_back(
              {joints.at_end(cell->index(), face, 1 - end), (from - patch.zone.box.center())[axis], (to - from)[axis]});
            for (const unsigned int side : {0, 1})
              if (patch.zone.sides[axis][side] == Zone<2>::Side::electric_mirror &&
                  lies_on_side(patch, from, axis, side))
                values[open.emplace_back(joints.at_end(cell->index(), face, end))] = 0;
          }

      const double period = patch.zone.box.upper[axis] - patch.zone.box.lower[axis];
      for (auto next = ways.begin(); next != ways.end() || !open.empty();)
      {
        if (open.empty())
        {
          if (values.try_emplace(next->first, next->second[0].start).second)
            open.push_back(next->first);
          ++next;
          continue;
        }
        const unsigned int joint = open.back();
        open.pop_back();
        for (const Way &way : ways.at(joint))
        {
          const double value         = values.at(joint) + way.length;
          const auto [known, is_new] = values.try_emplace(way.to, value);
          if (is_new)
            open.push_back(way.to);
          else if (std::abs(known->second - value) > period / 2)
            return std::nullopt;
        }
      }
      return values;
    }

    /// The nodes of a cell at which χ is not zero, with its values.
    std::map<int, double> values_at_nodes(const Patch<2> &patch, const Joints &joints, const CellIterator &cell,
                                          const std::map<unsigned int, double> &at_joints, const unsigned int axis)
    {
      std::map<int, double> values;
      for (const unsigned int v : cell->vertex_indices())
        if (const auto known = at_joints.find(joints.at_vertex(cell->index(), v)); known != at_joints.end())
          values[(v % 2 + v / 2 * patch_width) * patch_degree] = known->second;

      const auto &nodes = patch.cells[cell->index()].nodes;
      for (const unsigned int face : cell->face_indices())
      {
        const int stride = face < 2 ? patch_width : 1, first = face % 2 * patch_degree * patch_width / stride;
        for (int i = 1; i < patch_degree && is_conducting(patch, cell, face); ++i)
          values[first + i * stride] = values.at(first) + (nodes[first + i * stride] - nodes[first])[axis];
      }
      return values;
    }
  }

  std::optional<std::vector<MomentWeight<2>>> conductor_moments(const Patch<2> &patch, const unsigned int axis)
  {
    const Joints joints(patch);
    const auto   at_joints = unwrap(patch, joints, axis);
    if (!at_joints)
      return std::nullopt;

    std::vector<MomentWeight<2>> weights;
    for (const auto &cell : patch.triangulation->active_cell_iterators())
    {
      const std::map<int, double> nodes = values_at_nodes(patch, joints, cell, *at_joints, axis);
      const Patch<2>::Cell       &own   = patch.cells[cell->index()];
      for (int q = 0; q < patch.points_of_cell() && !nodes.empty(); ++q)
      {
        const auto [unit, weight] = patch.gauss_point(q);
        const NodalBasis &basis   = NodalBasis::lobatto();
        Tensor<1, 2>      slopes;
        for (const auto &[node, value] : nodes)
        {
          const int i = node % patch_width, j = node / patch_width;
          slopes += value * Point<2>(basis.slopes(unit[0])[i] * basis.values(unit[1])[j],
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
