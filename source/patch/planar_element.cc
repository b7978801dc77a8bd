#include "patch/planar_element.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/grid/tria.h>

namespace hime::internal
{
  TensorProduct::Matrix on_gauss_points(const int width, const NodalBasis &basis, const bool slopes,
                                        const double factor)
  {
    TensorProduct::Matrix matrix = {};
    for (int q = 0; q < width; ++q)
    {
      const double x = NodalBasis::gauss(width).points[q];
      matrix[q]      = slopes ? basis.slopes(x) : basis.values(x);
      for (double &entry : matrix[q])
        entry *= factor;
    }
    return matrix;
  }

  TensorProduct::Matrix transposed(const TensorProduct::Matrix &matrix)
  {
    TensorProduct::Matrix result;
    for (int i = 0; i < patch_width; ++i)
      for (int j = 0; j < patch_width; ++j)
        result[i][j] = matrix[j][i];
    return result;
  }

  std::array<TensorProduct::Matrix, 2> mass_matrices(const NodalBasis &basis, const int degree)
  {
    const NodalBasis                   &gauss  = NodalBasis::gauss();
    const TensorProduct::Matrix         values = on_gauss_points(patch_width, basis);
    const dealii::Polynomials::Legendre highest(degree);

    NodalBasis::Values moments = {};
    for (int q = 0; q < patch_width; ++q)
      for (int i = 0; i < patch_width; ++i)
        moments[i] += gauss.weights[q] * values[q][i] * highest.value(gauss.points[q]);

    std::array<TensorProduct::Matrix, 2> masses = {};
    for (int i = 0; i < patch_width; ++i)
      for (int j = 0; j < patch_width; ++j)
      {
        for (int q = 0; q < patch_width; ++q)
          masses[0][i][j] += gauss.weights[q] * values[q][i] * values[q][j];
        masses[1][i][j] = masses[0][i][j] - moments[i] * moments[j];
      }
    return masses;
  }

  PlanarElement::PlanarElement(const bool is_scalar, const int degree)
    : is_scalar(is_scalar)
    , degree(degree)
    , n_blocks(is_scalar ? 1 : 2)
    , width(degree + 1)
    , n_places(width * width)
  {
    for (int block = 0; block < n_blocks; ++block)
    {
      values[block] = {on_gauss_points(width, basis(block, 0)), on_gauss_points(width, basis(block, 1)), width};
      for (const int part : {0, 1})
        masses[block][part] = {mass_matrices(basis(block, 0), degree)[part],
                               mass_matrices(basis(block, 1), degree)[part], width};
    }

    // The curl of a scalar is (∂_s u, -∂_r u), and that of a vector is -∂_s u_r + ∂_r u_s.
    const double sign = is_scalar ? 1 : -1;
    curl_terms[0]     = {values[0].first, on_gauss_points(width, basis(0, 1), true, sign), width};
    curl_terms[1] = {on_gauss_points(width, basis(n_blocks - 1, 0), true, -sign), values[n_blocks - 1].second, width};
  }

  const NodalBasis &PlanarElement::basis(const int block, const int direction) const
  {
    return !is_scalar && block == direction ? NodalBasis::gauss(degree) : NodalBasis::lobatto(degree + 1);
  }

  std::vector<int> PlanarElement::unknowns_on(const unsigned int face) const
  {
    const int        along = 1 - face / 2, block = is_scalar ? 0 : along, across = face % 2 * degree;
    std::vector<int> unknowns(basis(block, along).points.size());
    for (int i = 0; i < static_cast<int>(unknowns.size()); ++i)
      unknowns[i] = block * n_places + (along == 0 ? across * width + i : i * width + across);
    return unknowns;
  }

  bool PlanarElement::is_used(const int unknown) const
  {
    const int         block  = unknown / n_places;
    const std::size_t within = unknown % n_places;
    return within % width < basis(block, 0).points.size() && within / width < basis(block, 1).points.size();
  }

  Tensor<1, 2> PlanarElement::value(const int unknown, const int q, const Tensor<2, 2> &inverse) const
  {
    const int    block  = unknown / n_places;
    const double factor = values[block](q, unknown % n_places);
    return factor * (is_scalar ? Point<2>(1, 0) : Point<2>(inverse[0][block], inverse[1][block]));
  }

  Tensor<1, 2> PlanarElement::curl_times_area(const int unknown, const int q, const Tensor<2, 2> &rows) const
  {
    if (is_scalar)
      return curl_terms[0](q, unknown) * rows[0] + curl_terms[1](q, unknown) * rows[1];
    return Point<2>(curl_terms[unknown / n_places](q, unknown % n_places), 0);
  }

  std::vector<std::pair<int, double>> PlanarElement::trace(const unsigned int face, const double place,
                                                           const double speed) const
  {
    const std::vector<int>              unknowns = unknowns_on(face);
    const NodalBasis::Values            factors  = basis(unknowns[0] / n_places, 1 - face / 2).values(place);
    std::vector<std::pair<int, double>> result;
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      result.emplace_back(unknowns[i], factors[i] / (is_scalar ? 1 : speed));
    return result;
  }

  Point<2> on_face(const unsigned int face, const double place)
  {
    return face < 2 ? Point<2>(face % 2, place) : Point<2>(place, face % 2);
  }

  std::vector<std::vector<unsigned int>> overlapping_faces(const Patch<2> &patch)
  {
    std::vector<std::vector<unsigned int>> faces(patch.cells.size());
    for (const auto &cell : patch.triangulation->active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        for (unsigned int side = 0; side < 4; ++side)
          if (patch.zone.sides[side / 2][side % 2] == ZoneSide::overlap &&
              lies_on_side(patch, cell->face(face), side / 2, side % 2))
            faces[cell->index()].push_back(face);
    return faces;
  }
}
