#include "patch/curl_space.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/grid/tria.h>

#include <numeric>

namespace hime::internal
{
  namespace
  {
    using Matrix = TensorProduct::Matrix;

    /// Row q holds the values or the slopes of the basis at Gauss point q.
    Matrix on_gauss_points(const NodalBasis &basis, const bool slopes, const double factor = 1)
    {
      Matrix matrix;
      for (int q = 0; q < patch_width; ++q)
      {
        const double x = NodalBasis::gauss().points[q];
        matrix[q]      = slopes ? basis.slopes(x) : basis.values(x);
        for (double &entry : matrix[q])
          entry *= factor;
      }
      return matrix;
    }

    Matrix transposed(const Matrix &matrix)
    {
      Matrix result;
      for (int i = 0; i < patch_width; ++i)
        for (int j = 0; j < patch_width; ++j)
          result[i][j] = matrix[j][i];
      return result;
    }

    /// The mass matrix of a basis, and the same without the Legendre polynomial of the highest degree.
    std::array<Matrix, 2> mass_matrices(const NodalBasis &basis)
    {
      const NodalBasis                   &gauss  = NodalBasis::gauss();
      const Matrix                        values = on_gauss_points(basis, false);
      const dealii::Polynomials::Legendre highest(patch_degree);

      NodalBasis::Values moments = {};
      for (int q = 0; q < patch_width; ++q)
        for (int i = 0; i < patch_width; ++i)
          moments[i] += gauss.weights[q] * values[q][i] * highest.value(gauss.points[q]);

      std::array<Matrix, 2> masses = {};
      for (int i = 0; i < patch_width; ++i)
        for (int j = 0; j < patch_width; ++j)
        {
          for (int q = 0; q < patch_width; ++q)
            masses[0][i][j] += gauss.weights[q] * values[q][i] * values[q][j];
          masses[1][i][j] = masses[0][i][j] - moments[i] * moments[j];
        }
      return masses;
    }
  }

  CurlSpace::CurlSpace(const Patch<2> &patch, const bool is_in_plane)
    : patch(patch)
    , n_blocks(is_in_plane ? 1 : 2)
    , n_components(is_in_plane ? 2 : 1)
  {
    // Each tile starts a new batch.
    for (const Patch<2>::Cell &cell : patch.cells)
    {
      n_batches += cell.offset % max_simd_width == 0 ? 1 : 0;
      slots.push_back((n_batches - 1) * max_simd_width + cell.offset % max_simd_width);
    }
    curl.is_in_plane = is_in_plane;
    tabulate();
    map_cells();
    find_boundary();
  }

  const NodalBasis &CurlSpace::basis(const int block, const int direction) const
  {
    return !curl.is_in_plane && block == direction ? NodalBasis::lower_gauss() : NodalBasis::lobatto();
  }

  void CurlSpace::tabulate()
  {
    for (int block = 0; block < n_blocks; ++block)
    {
      values[block] = {on_gauss_points(basis(block, 0), false), on_gauss_points(basis(block, 1), false)};
      for (const int part : {0, 1})
        masses[block][part] = {mass_matrices(basis(block, 0))[part], mass_matrices(basis(block, 1))[part]};
    }

    // The curl of a scalar is (∂_s u, -∂_r u), and that of a vector is -∂_s u_r + ∂_r u_s.
    const double sign = curl.is_in_plane ? 1 : -1;
    curl.terms[0]     = {values[0].first, on_gauss_points(basis(0, 1), true, sign)};
    curl.terms[1]     = {on_gauss_points(basis(n_blocks - 1, 0), true, -sign), values[n_blocks - 1].second};
    for (const int k : {0, 1})
      curl.transposed[k] = {transposed(curl.terms[k].first), transposed(curl.terms[k].second)};
    for (int q = 0; q < values_of_cell; ++q)
      curl.weights[q] = Patch<2>::gauss_point(q).second;
  }

  void CurlSpace::map_cells()
  {
    inverse_areas.resize(std::size_t(n_batches) * values_of_batch);
    tangents.resize(4 * inverse_areas.size());
    for (unsigned int c = 0; c < patch.cells.size(); ++c)
      for (int q = 0; q < values_of_cell; ++q)
      {
        const Tensor<2, 2>   rows  = patch.cells[c].tangents(Patch<2>::gauss_point(q).first);
        const std::ptrdiff_t batch = slots[c] / max_simd_width, within = q * max_simd_width + slots[c] % max_simd_width;
        inverse_areas[batch * values_of_batch + within] = 1 / determinant(rows);
        for (int entry = 0; entry < 4; ++entry)
          tangents[(4 * batch + entry) * values_of_batch + within] = rows[entry / 2][entry % 2];
      }
    curl.tangents      = tangents.data();
    curl.inverse_areas = inverse_areas.data();
  }

  std::vector<int> CurlSpace::unknowns_on(const unsigned int face) const
  {
    const int        along = 1 - face / 2, block = curl.is_in_plane ? 0 : along, across = face % 2 * patch_degree;
    std::vector<int> unknowns(basis(block, along).points.size());
    for (int i = 0; i < static_cast<int>(unknowns.size()); ++i)
      unknowns[i] = block * values_of_cell + (along == 0 ? across * patch_width + i : i * patch_width + across);
    return unknowns;
  }

  bool CurlSpace::is_used(const int unknown) const
  {
    const int block = unknown / values_of_cell, within = unknown % values_of_cell;
    return curl.is_in_plane || (block == 0 ? within % patch_width : within / patch_width) < patch_degree;
  }

  Tensor<1, 2> CurlSpace::value(const int unknown, const int q, const Tensor<2, 2> &inverse) const
  {
    const int    block  = unknown / values_of_cell;
    const double factor = values[block](q, unknown % values_of_cell);
    return factor * (curl.is_in_plane ? Point<2>(1, 0) : Point<2>(inverse[0][block], inverse[1][block]));
  }

  Tensor<1, 2> CurlSpace::curl_times_area(const int unknown, const int q, const Tensor<2, 2> &rows) const
  {
    if (curl.is_in_plane)
      return curl.terms[0](q, unknown) * rows[0] + curl.terms[1](q, unknown) * rows[1];
    return Point<2>(curl.terms[unknown / values_of_cell](q, unknown % values_of_cell), 0);
  }

  std::array<Vector3, values_of_cell>
  CurlSpace::at_gauss_points(const unsigned int cell, const std::array<double, 2 * values_of_cell> &unknowns) const
  {
    std::array<std::array<double, values_of_cell>, 2> on_unit_cell = {};
    for (int block = 0; block < n_blocks; ++block)
      for (int j = 0; j < patch_width; ++j)
        for (int a = 0; a < patch_width; ++a)
        {
          const NodalBasis::Values &row = values[block].first[a];
          const double              along =
            std::inner_product(row.begin(), row.end(), &unknowns[block * values_of_cell + j * patch_width], 0.);
          for (int b = 0; b < patch_width; ++b)
            on_unit_cell[block][b * patch_width + a] += values[block].second[b][j] * along;
        }

    std::array<Vector3, values_of_cell> result;
    for (int q = 0; q < values_of_cell; ++q)
    {
      const std::ptrdiff_t batch  = slots[cell] / max_simd_width,
                           within = q * max_simd_width + slots[cell] % max_simd_width;
      const auto   entry          = [&](const int k) { return tangents[(4 * batch + k) * values_of_batch + within]; };
      const double r = on_unit_cell[0][q], s = on_unit_cell[1][q];
      result[q] = curl.is_in_plane ? Vector3({0, 0, r})
                                   : inverse_areas[batch * values_of_batch + within] *
                                       Vector3({entry(3) * r - entry(1) * s, entry(0) * s - entry(2) * r, 0});
    }
    return result;
  }

  void CurlSpace::find_boundary()
  {
    const NodalBasis &gauss    = NodalBasis::gauss();
    const auto        add_face = [&](const unsigned int cell, const unsigned int face)
    {
      const int              along    = 1 - face / 2;
      const double           sign     = face == 1 || face == 2 ? 1 : -1;
      const std::vector<int> unknowns = unknowns_on(face);
      for (int q = 0; q < patch_width; ++q)
      {
        Point<2> unit;
        unit[along]     = gauss.points[q];
        unit[1 - along] = face % 2;

        const Tensor<1, 2>       way     = patch.cells[cell].tangents(unit)[along];
        BoundaryPoint           &point   = boundary.emplace_back(BoundaryPoint{
          cell, patch.cells[cell].position(unit), sign * way / way.norm(), gauss.weights[q] * way.norm(), {}});
        const NodalBasis::Values factors = basis(unknowns[0] / values_of_cell, along).values(unit[along]);
        for (std::size_t i = 0; i < unknowns.size(); ++i)
          point.trace.emplace_back(unknowns[i], factors[i] * (curl.is_in_plane ? 1 : sign / way.norm()));
      }
    };

    for (const auto &cell : patch.triangulation->active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        for (unsigned int side = 0; side < 4; ++side)
          if (patch.zone.sides[side / 2][side % 2] == Zone<2>::Side::overlap &&
              lies_on_side(patch, cell->face(face), side / 2, side % 2))
            add_face(cell->index(), face);
  }
}
