#include "geometry/angles.h"
#include "geometry/painting/gap_to_surfaces.h"
#include "scheme/patches/dipole_cloud.h"

#include <deal.II/base/quadrature_lib.h>

namespace hime::internal
{
  namespace
  {
    /// Points in the unit ball, with weights whose sum is 1. Their second moment is zero, so that the strength of the
    /// waves that they send is right to fourth order in the radius.
    template <int dim>
    std::vector<std::pair<Tensor<1, dim>, double>> unit_cloud()
    {
      constexpr unsigned int  n_shells = 16, n_meridians = 32;
      const dealii::QGauss<1> radii(n_shells), heights(dim == 3 ? n_meridians / 2 : 1);

      // These are the second and the fourth moment of the bell (1 - s²)⁴.
      constexpr double second = dim / (dim + 10.), fourth = second * (dim + 2) / (dim + 12);

      std::vector<std::pair<Tensor<1, dim>, double>> cloud;
      double                                         sum = 0;
      for (unsigned int shell = 0; shell < n_shells; ++shell)
        for (unsigned int level = 0; level < heights.size(); ++level)
          for (unsigned int meridian = 0; meridian < n_meridians; ++meridian)
          {
            const double s = radii.point(shell)[0], angle = full_turn * (meridian + 0.5) / n_meridians;
            const double height = 2 * heights.point(level)[0] - 1, across = std::sqrt(1 - height * height);
            const double weight = radii.weight(shell) * heights.weight(level) * std::pow(s, dim - 1) *
                                  std::pow(1 - s * s, 4) * (fourth - second * s * s);
            cloud.emplace_back(s * in_scene<dim>(Point<3>(across * std::cos(angle), across * std::sin(angle), height)),
                               weight);
            sum += weight;
          }
      for (auto &[place, weight] : cloud)
        weight /= sum;
      return cloud;
    }
  }

  template <int dim>
  std::map<unsigned int, CellMoments> spread_over_cells(const Mesh<dim> &mesh, const DipoleSite<dim> &site)
  {
    constexpr double  share_of_gap = 0.6, most_cells = 1.5;
    const Patch<dim> &patch = mesh.patches[site.patch.value()];
    const double radius     = share_of_gap * gap_to_surfaces(*mesh.regions.patching.painting, patch.zone, site.position,
                                                             most_cells / share_of_gap * mesh.bulk_spacing);

    std::map<unsigned int, CellMoments> cells;
    for (const auto &[offset, weight] : unit_cloud<dim>())
    {
      // What lies beyond a mirror plane stands for the part of the image that lies before it.
      const auto [folded, image] = mesh.symmetry.folded(site.position + radius * offset);
      const Point<dim> point     = mesh.patch_at(folded).value().second;
      const auto [cell, unit]    = patch.locate(point, site.material).value();

      const std::complex<double> factor =
        weight * site.share * site.phase_factor * mesh.image_after(point - folded).phase_factor(mesh.phases);
      const Vector3 moment = image.of_vector(site.dipole->polarization);

      // The Gauss rule then gives any polynomial of the cell its value at the point.
      std::array<decltype(NodalBasis::gauss(patch.width).values(0)), dim> shapes;
      for (unsigned int d = 0; d < dim; ++d)
        shapes[d] = NodalBasis::gauss(patch.width).values(unit[d]);
      CellMoments &moments = cells.try_emplace(cell, patch.points_of_cell()).first->second;
      for (int q = 0; q < patch.points_of_cell(); ++q)
      {
        std::complex<double> share = factor;
        for (int d = 0, rest = q; d < dim; ++d, rest /= patch.width)
          share *= shapes[d][rest % patch.width];
        moments[q][0] += share.real() * moment;
        moments[q][1] += share.imag() * moment;
      }
    }

    for (auto &[cell, moments] : cells)
      for (int q = 0; q < patch.points_of_cell(); ++q)
      {
        const auto [point, weight] = patch.gauss_point(q);
        for (Vector3 &part : moments[q])
          part /= weight * determinant(patch.cells[cell].tangents(point));
      }
    return cells;
  }

  template std::map<unsigned int, CellMoments> spread_over_cells(const Mesh<2> &, const DipoleSite<2> &);
  template std::map<unsigned int, CellMoments> spread_over_cells(const Mesh<3> &, const DipoleSite<3> &);
}
