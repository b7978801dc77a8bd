#include "patch/conductor_moments.h"

#include <deal.II/grid/tria.h>

#include <set>

namespace hime::internal
{
  namespace
  {
    using CellFace = std::pair<const Patch<3>::Cell *, unsigned int>;

    /// A conductor is a hole in a turned section, and leaves cells out of a swept patch.
    std::vector<CellFace> faces_on_conductors(const Patch<3> &patch)
    {
      std::set<std::pair<unsigned int, unsigned int>> present;
      for (const Patch<3>::Cell &cell : patch.cells)
        present.emplace(cell.base, cell.layer);

      std::vector<CellFace> faces;
      for (const Patch<3>::Cell &cell : patch.cells)
      {
        const dealii::Triangulation<2>::cell_iterator base(patch.section->triangulation.get(), 0, cell.base);
        for (const unsigned int face : base->face_indices())
          if (!lies_on_any_side(*patch.section, base->face(face)) &&
              (base->at_boundary(face) || present.count({base->neighbor_index(face), cell.layer}) == 0))
            faces.emplace_back(&cell, face);
        if (cell.layer > 0 && present.count({cell.base, cell.layer - 1}) == 0)
          faces.emplace_back(&cell, 4);
        if (cell.layer + 1 < patch.course.n_layers() && present.count({cell.base, cell.layer + 1}) == 0)
          faces.emplace_back(&cell, 5);
      }
      return faces;
    }

    Point<3> projected(Point<3> unit, const unsigned int face)
    {
      unit[face / 2] = face % 2;
      return unit;
    }

    /// Where the coordinate counts as zero. Charge flows through a mirror that cuts a conductor, so it must be there.
    std::optional<double> origin_of_moments(const Patch<3> &patch, const std::vector<CellFace> &faces,
                                            const unsigned int axis)
    {
      std::set<double> touched;
      for (const auto &[cell, face] : faces)
        for (unsigned int v = 0; v < 8; ++v)
        {
          const Point<3> vertex = cell->position(projected(dealii::GeometryInfo<3>::unit_cell_vertex(v), face));
          for (const double side : {patch.zone.box.lower[axis], patch.zone.box.upper[axis]})
            if (std::abs(vertex[axis] - side) < 1e-7 * patch.grid_spacing)
              touched.insert(side);
        }
      if (touched.empty())
        return patch.zone.box.center()[axis];
      if (touched.size() > 1 || patch.zone.sides[axis][0] == ZoneSide::periodic)
        return std::nullopt;
      return *touched.begin();
    }
  }

  std::optional<std::vector<MomentWeight<3>>> conductor_moments(const Patch<3> &patch, const unsigned int axis)
  {
    const std::vector<CellFace> faces  = faces_on_conductors(patch);
    const std::optional<double> origin = origin_of_moments(patch, faces, axis);
    if (!origin)
      return std::nullopt;

    const NodalBasis            &gauss = NodalBasis::gauss(patch.width);
    std::vector<MomentWeight<3>> weights;
    for (const auto &[cell, face] : faces)
    {
      const unsigned int       across  = face / 2;
      const NodalBasis::Values to_face = gauss.values(face % 2);
      const double             outward = face % 2 == 0 ? 1 : -1;
      for (int q = 0; q < patch.points_of_cell(); ++q)
      {
        const auto [unit, weight]   = patch.gauss_point(q);
        const int          i        = q / std::array{1, patch.width, patch.width * patch.width}[across] % patch.width;
        const Tensor<2, 3> tangents = cell->tangents(unit);
        const double       arm      = cell->position(projected(unit, face))[axis] - *origin;
        weights.push_back({cell->tile, cell->offset + q * Patch<3>::lanes,
                           outward * arm * weight / gauss.weights[i] * to_face[i] *
                             cross_product_3d(tangents[(across + 1) % 3], tangents[(across + 2) % 3])});
      }
    }
    return weights;
  }
}
