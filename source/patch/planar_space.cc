#include "base/simd/dispatch.h"
#include "patch/planar_space.h"

namespace hime::internal
{
  PlanarSpace::PlanarSpace(const PatchPart<2> &whole, const bool is_in_plane)
    : CurlSpace(whole, is_in_plane ? 1 : 2, is_in_plane ? 2 : 1)
    , patch(whole.patch)
    , element(is_in_plane)
  {
    curl.is_in_plane = is_in_plane;
    curl.terms       = element.curl_terms;
    for (const int k : {0, 1})
      curl.transposed[k] = {transposed(curl.terms[k].first), transposed(curl.terms[k].second)};
    for (int q = 0; q < values_of_cell; ++q)
      curl.weights[q] = patch.gauss_point(q).second;
    map_cells();
    find_boundary();
  }

  void PlanarSpace::map_cells()
  {
    inverse_areas.resize(layout.size(values_of_cell));
    tangents.resize(4 * inverse_areas.size());
    for (unsigned int c = 0; c < patch.cells.size(); ++c)
      for (int q = 0; q < values_of_cell; ++q)
      {
        const Tensor<2, 2> rows                           = patch.cells[c].tangents(patch.gauss_point(q).first);
        inverse_areas[layout.place(c, q, values_of_cell)] = 1 / determinant(rows);
        for (int entry = 0; entry < 4; ++entry)
          tangents[layout.place(c, entry * values_of_cell + q, 4 * values_of_cell)] = rows[entry / 2][entry % 2];
      }
    curl.tangents      = tangents.data();
    curl.inverse_areas = inverse_areas.data();
  }

  void PlanarSpace::find_boundary()
  {
    const NodalBasis &gauss = NodalBasis::gauss();
    const auto        faces = overlapping_faces(patch);
    for (unsigned int c = 0; c < patch.cells.size(); ++c)
      for (const unsigned int face : faces[c])
        for (int q = 0; q < patch_width; ++q)
        {
          // The tangent runs counterclockwise.
          const Point<2>     unit  = on_face(face, gauss.points[q]);
          const Tensor<1, 2> way   = patch.cells[c].tangents(unit)[1 - face / 2];
          const double       speed = (face == 1 || face == 2 ? 1 : -1) * way.norm();
          const Vector3      tangent({way[0] / speed, way[1] / speed, 0}), z({0, 0, 1});
          boundary.push_back({c, static_cast<unsigned int>(boundary_points.size()), element.is_scalar ? z : tangent,
                              element.is_scalar ? tangent : -z, gauss.weights[q] * way.norm(),
                              element.trace(face, gauss.points[q], speed)});
          boundary_points.push_back(in_space(patch.cells[c].position(unit)));
        }
  }

  void PlanarSpace::factor(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases)
  {
    for (CellVector &of_block : losses)
      of_block.resize(layout.size(1));
    solver.emplace(layout, CondensedSolver::Precision::full,
                   phases ? std::optional(Point<2>((*phases)[0], (*phases)[1])) : std::nullopt, nullptr);
    solver->add_matrix(
      planar_skeleton(patch, element),
      [&](const unsigned int cell) { return cell_matrix(cell, factors[materials[cell]]); }, false);
  }

  void PlanarSpace::solve(const VectorParts &parts)
  {
    solver.value().solve({{0, parts}});
  }

  dealii::FullMatrix<double> PlanarSpace::cell_matrix(const unsigned int c, const MatrixFactors &factors)
  {
    // Each row holds a basis function or its curl at all Gauss points, times the root of their weights.
    const int                  size = layout.places_of_cell;
    dealii::FullMatrix<double> values(size, size), curls(size, n_components * values_of_cell);
    std::array<double, 2>      scales = {};
    for (int q = 0; q < values_of_cell; ++q)
    {
      const auto [unit, weight] = patch.gauss_point(q);
      const Tensor<2, 2> rows = patch.cells[c].tangents(unit), inverse = invert(rows);
      const double       area = determinant(rows), root = std::sqrt(weight * area);
      for (int i = 0; i < size; ++i)
      {
        const Tensor<1, 2> value = element.value(i, q, inverse), own_curl = element.curl_times_area(i, q, rows);
        for (int k = 0; k < element.n_blocks; ++k)
          values(i, k * values_of_cell + q) = root * value[k];
        for (int k = 0; k < n_components; ++k)
          curls(i, k * values_of_cell + q) = root / area * own_curl[k];
      }
      for (int block = 0; block < element.n_blocks; ++block)
        scales[block] += weight * area * (element.is_scalar ? 1 : transpose(inverse)[block].norm_square());
    }

    dealii::FullMatrix<double> matrix(size), mass(size);
    curls.mTmult(matrix, curls);
    values.mTmult(mass, values);
    const double of_mass = element.is_scalar ? factors.mass : factors.safe_mass(mass.trace(), matrix.trace());
    matrix *= factors.stiffness;
    matrix.add(of_mass, mass);

    for (int block = 0; block < element.n_blocks; ++block)
    {
      const double loss              = factors.loss * scales[block];
      losses[block][layout.slots[c]] = -loss;
      for (int i = 0; i < values_of_cell; ++i)
        for (int j = 0; j < values_of_cell; ++j)
          matrix(block * values_of_cell + i, block * values_of_cell + j) +=
            loss * (element.masses[block][0](i, j) - element.masses[block][1](i, j));
    }
    for (std::size_t t = first_term(c), end = first_term(c + 1); t < end; ++t)
      for (const auto &[i, own] : boundary[t].trace)
        for (const auto &[j, other] : boundary[t].trace)
          matrix(i, j) += factors.impedance * boundary[t].weight * own * other;
    return matrix;
  }

  void PlanarSpace::integrate_curl(const Batches batches, const Components &E, double *const integrals) const
  {
    dispatch([&](auto set) { CellKernels<set()>::integrate_curl(curl, batches, E, integrals); });
  }

  void PlanarSpace::add_curl(const Batches batches, const double factor, const double *const u,
                             const Components &sums) const
  {
    dispatch([&](auto set) { CellKernels<set()>::add_curl(curl, batches, factor, u, sums); });
  }

  void PlanarSpace::subtract_loss(const Batches batches, const double *const u, double *const sums) const
  {
    for (int block = 0; block < element.n_blocks; ++block)
      dispatch(
        [&](auto set)
        {
          CellKernels<set()>::add_difference(element.masses[block], batches.count, element.n_blocks * values_of_batch,
                                             &losses[block][batches.first * max_simd_width],
                                             &u[block * values_of_batch], &sums[block * values_of_batch]);
        });
  }

  void PlanarSpace::evaluate(const CellVector &u, const unsigned int cell, const Components &values) const
  {
    std::array<std::array<double, values_of_cell>, 2> on_unit_cell = {};
    for (int block = 0; block < element.n_blocks; ++block)
      for (int j = 0; j < patch_width; ++j)
        for (int a = 0; a < patch_width; ++a)
        {
          const double *const line  = &u[layout.place(cell, block * values_of_cell + j * patch_width)];
          double              along = 0;
          for (int i = 0; i < patch_width; ++i)
            along += element.values[block].first[a][i] * line[i * max_simd_width];
          for (int b = 0; b < patch_width; ++b)
            on_unit_cell[block][b * patch_width + a] += element.values[block].second[b][j] * along;
        }

    for (int q = 0; q < values_of_cell; ++q)
    {
      const auto entry = [&](const int k)
      { return tangents[layout.place(cell, k * values_of_cell + q, 4 * values_of_cell)]; };
      const double r = on_unit_cell[0][q], s = on_unit_cell[1][q],
                   scale = inverse_areas[layout.place(cell, q, values_of_cell)];
      if (element.is_scalar)
        values[2][q * max_simd_width] = r;
      else
      {
        values[0][q * max_simd_width] = scale * (entry(3) * r - entry(1) * s);
        values[1][q * max_simd_width] = scale * (entry(0) * s - entry(2) * r);
      }
    }
  }
}
