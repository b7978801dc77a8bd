#include "patch/solid/product_matrix.h"

namespace hime::internal
{
  CourseIntegrals::CourseIntegrals(const Course &course, const unsigned int layer)
    : size(course.degree + 1)
  {
    // The unknowns of g are components along the unit cell, so g is its basis over the thickness.
    const NodalBasis &f = NodalBasis::lobatto(course.degree + 1), &g = NodalBasis::gauss(course.degree);
    const double      thickness = course.thickness(layer);
    const auto        f_slopes = on_gauss_points(size, f, true), g_values = on_gauss_points(size, g);
    masses = {{mass_matrices(f, course.degree), mass_matrices(g, course.degree)}};
    for (int k = 0; k < size; ++k)
      for (int l = 0; l < size; ++l)
      {
        for (const int part : {0, 1})
        {
          masses[0][part][k][l] *= thickness;
          masses[1][part][k][l] /= thickness;
        }
        for (int q = 0; q < size; ++q)
        {
          const double factor = NodalBasis::gauss(size).weights[q] / thickness * f_slopes[q][k];
          slopes[k][l] += factor * f_slopes[q][l];
          mixed[k][l] += factor * g_values[q][l];
        }
      }
    on_end[0][0] = layer == 0 && course.ends[0] == ZoneSide::overlap ? 1 : 0;
    on_end[course.degree][course.degree] =
      layer + 1 == course.n_layers() && course.ends[1] == ZoneSide::overlap ? 1 : 0;
  }

  CourseIntegrals::CourseIntegrals(const double wavenumber)
    : size(1)
  {
    for (auto &of_function : masses)
      for (TensorProduct::Matrix &part : of_function)
        part[0][0] = 1;
    slopes[0][0] = wavenumber * wavenumber;
    mixed[0][0]  = wavenumber;
  }

  Vector3 block_scales(const Patch<3> &patch, const unsigned int base)
  {
    const Patch<2>::Cell &cell = patch.section->cells[base];
    Vector3               scales;
    for (int q = 0; q < patch.section->points_of_cell(); ++q)
    {
      const auto [unit, weight] = patch.section->gauss_point(q);
      const Tensor<2, 2> rows = cell.tangents(unit), covectors = transpose(invert(rows));
      const double       speed = patch.course.speed(cell.position(unit));
      scales += weight * determinant(rows) *
                Vector3({speed * covectors[0].norm_square(), speed * covectors[1].norm_square(), 1 / speed});
    }
    return scales;
  }

  SectionIntegrals::SectionIntegrals(const SectionElements &section, const unsigned int base)
    : elements(section.elements)
    , n_places(elements[0].n_places)
    , n_unknowns(3 * n_places)
    , scales(block_scales(section.patch, base))
    , mass(n_unknowns)
    , along(n_unknowns)
    , across(n_unknowns)
    , boundary(n_unknowns)
  {
    const int first_scalar = 2 * n_places;
    for (int i = 0; i < n_unknowns; ++i)
      if (elements[i / first_scalar].is_used(i % first_scalar))
        used.push_back(i);

    // With the vector w, the scalar v and the speed ρ, the curl is f curl w along the course, and (g ∇v - f' w) / ρ
    // turned by a right angle in the section. Each row holds one of these at all points, times the root of the volume.
    const Patch<2>::Cell      &cell = section.patch.section->cells[base];
    dealii::FullMatrix<double> values(n_unknowns, 3 * n_places), curls(n_unknowns, n_places),
      turned(n_unknowns, 2 * n_places);
    for (int q = 0; q < n_places; ++q)
    {
      const auto [unit, weight] = section.patch.section->gauss_point(q);
      const Tensor<2, 2> rows = cell.tangents(unit), inverse = invert(rows);
      const double       area = determinant(rows), speed = section.patch.course.speed(cell.position(unit)),
                   root = std::sqrt(weight * area * speed);
      for (const int i : used)
      {
        const PlanarElement &element = elements[i / first_scalar];
        const Tensor<1, 2>   value   = element.value(i % first_scalar, q, inverse),
                           curl      = element.curl_times_area(i % first_scalar, q, rows) / area;
        const Vector3      u = element.is_scalar ? Vector3({0, 0, value[0] / speed}) : Vector3({value[0], value[1], 0});
        const Tensor<1, 2> in_section = element.is_scalar ? Tensor<1, 2>({-curl[1], curl[0]}) : -value;
        for (int k = 0; k < 3; ++k)
          values(i, k * n_places + q) = root * u[k];
        for (int k = 0; k < 2; ++k)
          turned(i, k * n_places + q) = root / speed * in_section[k];
        curls(i, q) = element.is_scalar ? 0 : root * curl[0];
      }
    }
    values.mTmult(mass, values);
    curls.mTmult(along, curls);
    turned.mTmult(across, turned);
    integrate_boundary(section, base);
  }

  void SectionIntegrals::integrate_boundary(const SectionElements &section, const unsigned int base)
  {
    const NodalBasis     &gauss = NodalBasis::gauss(section.patch.width);
    const Patch<2>::Cell &cell  = section.patch.section->cells[base];
    for (const unsigned int face : section.faces[base])
      for (int q = 0; q < section.patch.width; ++q)
        for (const PlanarElement &element : elements)
        {
          const Point<2> unit   = on_face(face, gauss.points[q]);
          const double   length = cell.tangents(unit)[1 - face / 2].norm(),
                       speed    = section.patch.course.speed(cell.position(unit)),
                       weight   = gauss.weights[q] * length * (element.is_scalar ? 1 / speed : speed);
          const int  first      = element.is_scalar ? 2 * n_places : 0;
          const auto trace      = element.trace(face, gauss.points[q], length);
          for (const auto &[i, own] : trace)
            for (const auto &[j, other] : trace)
              boundary(first + i, first + j) += weight * own * other;
        }
  }

  dealii::FullMatrix<double> SectionIntegrals::cell_matrix(const CourseIntegrals &course,
                                                           const MatrixFactors   &factors) const
  {
    const auto kind_of = [&](const int i) { return i / (2 * n_places); };
    const auto curls   = [&](const int i, const int k, const int j, const int l)
    {
      if (kind_of(i) != kind_of(j))
        return across(i, j) * (kind_of(i) == 0 ? course.mixed[k][l] : course.mixed[l][k]);
      return kind_of(i) == 0 ? along(i, j) * course.masses[0][0][k][l] + across(i, j) * course.slopes[k][l]
                             : across(i, j) * course.masses[1][0][k][l];
    };

    double of_values = 0, of_curls = 0;
    for (const int i : used)
      for (int k = 0; k < course.size; ++k)
      {
        of_values += mass(i, i) * course.masses[kind_of(i)][0][k][k];
        of_curls += curls(i, k, i, k);
      }
    const double of_mass = factors.safe_mass(of_values, of_curls);

    dealii::FullMatrix<double> matrix(n_unknowns * course.size);
    const auto                 row = [&](const int i, const int k)
    { return (i / n_places * course.size + k) * n_places + i % n_places; };
    for (const int i : used)
      for (const int j : used)
      {
        // The vector and the scalar meet in the curl alone.
        const int    kind = kind_of(i), block = i / n_places;
        const double loss        = block == j / n_places ? factors.loss * scales[block] : 0;
        const auto &[all, lower] = elements[kind].masses[block % 2];
        const double with_all    = of_mass * mass(i, j) + factors.impedance * boundary(i, j) +
                                loss * all(i % n_places, j % n_places),
                     with_lower = -loss * lower(i % n_places, j % n_places),
                     with_end   = kind == 0 ? factors.impedance * mass(i, j) : 0;
        for (int k = 0; k < course.size; ++k)
          for (int l = 0; l < course.size; ++l)
            matrix(row(i, k), row(j, l)) = factors.stiffness * curls(i, k, j, l) +
                                           with_all * course.masses[kind][0][k][l] +
                                           with_lower * course.masses[kind][1][k][l] + with_end * course.on_end[k][l];
      }
    return matrix;
  }
}
