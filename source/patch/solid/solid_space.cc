#include "base/simd/dispatch.h"
#include "patch/solid/product_matrix.h"
#include "patch/solid/swept_space.h"
#include "patch/solid/turned_space.h"

namespace hime::internal
{
  namespace
  {
    /// Calls `function` with the kernels for cells of a width.
    template <typename Function>
    void with_kernels(const int width, const Function &function)
    {
      dispatch(
        [&](auto set)
        {
          if (width == swept_width)
            function(SolidKernels<set(), swept_width>());
          else
            function(SolidKernels<set(), patch_width>());
        });
    }
  }

  std::unique_ptr<SolidSpace> SolidSpace::create(const PatchPart<3> &part, const SolidSpace *const twin)
  {
    std::unique_ptr<SolidSpace> space;
    if (part.patch.course.is_turned)
      space = std::make_unique<TurnedSpace>(part);
    else
      space = std::make_unique<SweptSpace>(part);
    if (twin != nullptr)
      space->solver = twin->solver;
    return space;
  }

  SolidSpace::SolidSpace(const PatchPart<3> &part)
    : CurlSpace(part, 3, 3)
    , patch(part.patch)
    , cells(part.cells)
    , group(part.group)
    , width(patch.width)
    , points_of_section(width * width)
  {
    const Course &course = patch.course;
    curl.slopes          = on_gauss_points(width, NodalBasis::gauss(width), true);
    curl.transposed      = transposed(curl.slopes);
    for (int q = 0; q < points_of_cell; ++q)
      curl.weights[q] = patch.gauss_point(q).second;

    // The modes of a turned patch end well below the highest degree, so it needs no loss along its course.
    for (int block = 0; block < 3; ++block)
      for (int d = 0; d < 3; ++d)
      {
        bases[block][d]            = on_gauss_points(width, block == d ? NodalBasis::gauss(course.degree)
                                                                       : NodalBasis::lobatto(course.degree + 1));
        transposed_bases[block][d] = transposed(bases[block][d]);
        lower_masses[block][d] =
          mass_matrices(NodalBasis::gauss(width), course.degree)[d == 2 && course.is_turned ? 0 : 1];
      }
    map_cells();

    const auto faces = overlapping_faces(*patch.section);
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      for (const unsigned int face : faces[cells[c]->base])
        add_face(c, face);
      for (const unsigned int side : {0, 1})
        if (course.ends[side] == ZoneSide::overlap && cells[c]->layer == side * (course.n_layers() - 1))
          add_face(c, 4 + side);
    }
  }

  Tensor<2, 3> SolidSpace::tangents(const Patch<3>::Cell &cell, const Point<3> &unit) const
  {
    const Patch<2>::Cell &base = patch.section->cells[cell.base];
    const Tensor<2, 2>    flat = base.tangents({unit[0], unit[1]});

    Tensor<2, 3> rows;
    for (unsigned int k = 0; k < 2; ++k)
      rows[k] = Vector3({flat[k][0], flat[k][1], 0});
    rows[2][2] = patch.course.thickness(cell.layer) * patch.course.speed(base.position({unit[0], unit[1]}));
    return rows * patch.course.directions(patch.course.parameter(cell.layer, unit[2]));
  }

  void SolidSpace::map_cells()
  {
    constexpr int n_entries = SolidCurl::n_entries;
    geometry.resize(layout.size(n_entries * points_of_section));
    directions.resize(std::size_t(layout.n_batches) * width * 9);
    curl.geometry   = geometry.data();
    curl.directions = directions.data();
    for (unsigned int c = 0; c < layout.slots.size(); ++c)
    {
      const Patch<3>::Cell &cell = *cells[c];
      const Patch<2>::Cell &base = patch.section->cells[cell.base];
      for (int q = 0; q < points_of_section; ++q)
      {
        const Point<2>     unit   = patch.section->gauss_point(q).first;
        const Tensor<2, 2> rows   = base.tangents(unit);
        const double       length = patch.course.thickness(cell.layer) * patch.course.speed(base.position(unit));
        const std::array<double, n_entries> entries = {
          {rows[0][0], rows[0][1], rows[1][0], rows[1][1], length, 1 / (length * determinant(rows))}};
        for (int entry = 0; entry < n_entries; ++entry)
          geometry[layout.place(c, n_entries * q + entry, n_entries * points_of_section)] = entries[entry];
      }

      // The cells of a batch lie in one layer.
      for (int k = 0; k < width; ++k)
      {
        const Tensor<2, 3> rows =
          patch.course.directions(patch.course.parameter(cell.layer, NodalBasis::gauss(width).points[k]));
        for (int entry = 0; entry < 9; ++entry)
          directions[(layout.batch(c) * width + k) * 9 + entry] = rows[entry / 3][entry % 3];
      }
    }
  }

  void SolidSpace::add_face(const unsigned int c, const unsigned int face)
  {
    const std::array<int, 3> strides = {{1, width, points_of_section}};

    const Patch<3>::Cell    &cell   = *cells[c];
    const NodalBasis        &gauss  = NodalBasis::gauss(width);
    const NodalBasis::Values inward = gauss.values(face % 2);
    const unsigned int       across = face / 2, a = (across + 1) % 3, b = (across + 2) % 3;
    for (int q = 0; q < points_of_section; ++q)
    {
      const int i = q % width, j = q / width;
      Point<3>  unit;
      std::tie(unit[across], unit[a], unit[b]) = std::tuple(face % 2, gauss.points[i], gauss.points[j]);

      const Tensor<2, 3> rows = tangents(cell, unit), covectors = transpose(invert(rows));
      const Vector3 area = cross_product_3d(rows[a], rows[b]), normal = (face % 2 == 0 ? -1 : 1) / area.norm() * area,
                    first = rows[a] / rows[a].norm();
      for (const Vector3 &direction : {first, Vector3(cross_product_3d(normal, first))})
      {
        BoundaryTerm &term = boundary.emplace_back(BoundaryTerm{c,
                                                                static_cast<unsigned int>(boundary_points.size()),
                                                                direction,
                                                                cross_product_3d(direction, normal),
                                                                gauss.weights[i] * gauss.weights[j] * area.norm(),
                                                                {}});
        for (const unsigned int block : {a, b})
          if (const double factor = covectors[block] * direction; std::abs(factor) > 1e-12 * covectors[block].norm())
            for (int k = 0; k < width; ++k)
              term.trace.emplace_back(block * points_of_cell + i * strides[a] + j * strides[b] + k * strides[across],
                                      factor * inward[k]);
      }
      boundary_points.push_back(patch.course.position(patch.section->cells[cell.base].position({unit[0], unit[1]}),
                                                      patch.course.parameter(cell.layer, unit[2])));
    }
  }

  void SolidSpace::factor(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases)
  {
    losses.resize(layout.size(3));
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      const Patch<3>::Cell &cell      = *cells[c];
      const double          thickness = patch.course.thickness(cell.layer);
      const Vector3         scales    = block_scales(patch, cell.base);
      for (int block = 0; block < 3; ++block)
        losses[layout.place(c, block, 3)] =
          -factors[cell.material].loss * scales[block] * (block < 2 ? thickness : 1 / thickness);
    }
    if (!solver)
      set_up_solver(factors, phases);
  }

  void SolidSpace::integrate_curl(const Batches batches, const Components &E, double *const integrals) const
  {
    with_kernels(width, [&](auto kernels) { kernels.integrate_curl(curl, batches, E, integrals); });
  }

  void SolidSpace::add_curl(const Batches batches, const double factor, const double *const u,
                            const Components &sums) const
  {
    with_kernels(width, [&](auto kernels) { kernels.add_curl(curl, batches, factor, u, sums); });
  }

  void SolidSpace::subtract_loss(const Batches batches, const double *const u, double *const sums) const
  {
    with_kernels(
      width, [&](auto kernels)
      { kernels.add_loss(curl, lower_masses, batches.count, &losses[batches.first * 3 * max_simd_width], u, sums); });
  }

  void SolidSpace::to_basis(const int n_directions, const int n_batches, CellVector &values) const
  {
    with_kernels(width,
                 [&](auto kernels) { kernels.transform(transposed_bases, n_directions, n_batches, values.data()); });
  }

  void SolidSpace::to_gauss_points(const int n_directions, const int n_batches, CellVector &values) const
  {
    with_kernels(width, [&](auto kernels) { kernels.transform(bases, n_directions, n_batches, values.data()); });
  }

  void SolidSpace::evaluate(const CellVector &u, const unsigned int cell, const Components &values) const
  {
    constexpr int n_entries = SolidCurl::n_entries;
    for (int q = 0; q < points_of_cell; ++q)
    {
      const double *const
        entries = &geometry[layout.place(cell, n_entries * (q % points_of_section), n_entries * points_of_section)],
        *const   rows  = &directions[(layout.batch(cell) * width + q / points_of_section) * 9];
      const auto entry = [&](const int k) { return entries[k * max_simd_width]; };
      const auto block = [&](const int k) { return u[layout.place(cell, k * points_of_cell + q)]; };

      const double  inverse_area = entry(4) * entry(5);
      const Vector3 local({inverse_area * (entry(3) * block(0) - entry(1) * block(1)),
                           inverse_area * (entry(0) * block(1) - entry(2) * block(0)), block(2) / entry(4)});
      for (unsigned int axis = 0; axis < 3; ++axis)
        values[axis][q * max_simd_width] =
          local[0] * rows[axis] + local[1] * rows[3 + axis] + local[2] * rows[6 + axis];
    }
  }
}
