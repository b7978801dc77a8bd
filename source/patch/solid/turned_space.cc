#include "base/simd/dispatch.h"
#include "patch/solid/product_matrix.h"
#include "patch/solid/turned_space.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace hime::internal
{
  namespace
  {
    /// That of the vector and the scalar of a section together. The scalar is r u_θ, so it is zero on the axis, and so
    /// is u along the axis in any mode that varies around it.
    Skeleton skeleton_of_mode(const SectionElements &section, const std::vector<const Patch<3>::Cell *> &cells,
                              const bool varies)
    {
      const Patch<2> &mesh   = *section.patch.section;
      const Skeleton  vector = planar_skeleton(mesh, section.elements[0], varies),
                     scalar  = planar_skeleton(mesh, section.elements[1], true);

      Skeleton both = {vector.outer, vector.inner, {}, vector.size + scalar.size};
      for (const int unknown : scalar.outer)
        both.outer.push_back(2 * values_of_cell + unknown);
      for (const int unknown : scalar.inner)
        both.inner.push_back(2 * values_of_cell + unknown);
      for (const Patch<3>::Cell *const cell : cells)
        for (const Skeleton *part : {&vector, &scalar})
          for (std::size_t o = 0; o < part->outer.size(); ++o)
            both.links.emplace_back(part->links[cell->base * part->outer.size() + o]).number +=
              part == &scalar ? vector.size : 0;
      return both;
    }

    std::vector<const Patch<3>::Cell *> first_layer(const std::vector<const Patch<3>::Cell *> &cells)
    {
      return {cells.begin(),
              std::find_if(cells.begin(), cells.end(), [](const auto *cell) { return cell->layer > 0; })};
    }
  }

  TurnedSpace::TurnedSpace(const PatchPart<3> &part)
    : SolidSpace(part)
    , in_section(first_layer(cells), 3 * values_of_cell)
  {
    find_modes();
    amplitudes.assign(wavenumbers.size(), CellVector(in_section.size()));
    for (std::size_t mode = 0, matrix = 0; mode < wavenumbers.size(); ++mode)
    {
      matrix += mode > 0 && wavenumbers[mode] - wavenumbers[mode - 1] > 1e-11 * wavenumbers[mode] ? 1 : 0;
      systems.push_back({matrix, {&amplitudes[mode]}});
    }
  }

  void TurnedSpace::find_modes()
  {
    const Course      &course = patch.course;
    const int          degree = course.degree;
    const CourseNodes  nodes(course);
    const unsigned int n_places = course.n_layers() * patch_width;

    dealii::LAPACKFullMatrix<double> stiffness(nodes.size), mass(nodes.size);
    for (unsigned int layer = 0; layer < course.n_layers(); ++layer)
    {
      const CourseIntegrals integrals(course, layer);
      for (int k = 0; k <= degree; ++k)
        for (int l = 0; l <= degree; ++l)
          if (const auto row = nodes(layer, k), column = nodes(layer, l); row && column)
          {
            stiffness(*row, *column) += integrals.slopes[k][l];
            mass(*row, *column) += integrals.masses[0][0][k][l];
          }
    }
    std::vector<dealii::Vector<double>> functions(nodes.size);
    stiffness.compute_generalized_eigenvalues_symmetric(mass, functions);

    // No f has a constant slope if it must end where it starts, so that g is a mode by itself.
    const bool has_constant_g = course.ends[0] == course.ends[1] && course.ends[0] != ZoneSide::electric_mirror;
    const auto add_mode       = [&](const double wavenumber, const dealii::Vector<double> &f)
    {
      const NodalBasis &basis = NodalBasis::lobatto(degree + 1);
      const auto values = on_gauss_points(patch_width, basis), slopes = on_gauss_points(patch_width, basis, true);
      wavenumbers.push_back(wavenumber);
      for (unsigned int place = 0; place < n_places; ++place)
      {
        const unsigned int layer = place / patch_width, q = place % patch_width;
        double             value = 0, slope = 0;
        for (int k = 0; k <= degree; ++k)
          if (const auto node = nodes(layer, k))
          {
            value += values[q][k] * f[*node];
            slope += slopes[q][k] * f[*node];
          }
        const double constant = has_constant_g ? course.thickness(layer) / std::sqrt(course.stations.back()) : 0;
        mode_values[0].push_back(value);
        mode_values[1].push_back(wavenumber > 0 ? slope / wavenumber : constant);
      }
    };
    if (has_constant_g && course.ends[0] != ZoneSide::periodic)
      add_mode(0, dealii::Vector<double>(nodes.size));
    for (int i = 0; i < nodes.size; ++i)
      if (const double square = stiffness.eigenvalue(i).real(); square < std::pow(course.highest_mode + 0.5, 2))
        add_mode(square < 0.25 ? 0 : std::sqrt(square), functions[i]);
  }

  void TurnedSpace::set_up_solver(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> & /*phases*/)
  {
    const SectionElements         section(patch);
    std::vector<SectionIntegrals> integrals;
    integrals.reserve(in_section.slots.size());
    for (unsigned int c = 0; c < in_section.slots.size(); ++c)
      integrals.emplace_back(section, cells[c]->base);

    solver = std::make_shared<CondensedSolver>(in_section, CondensedSolver::Precision::rounded, std::nullopt, group);
    for (std::size_t mode = 0; mode < wavenumbers.size(); ++mode)
      if (mode == 0 || systems[mode].matrix != systems[mode - 1].matrix)
        solver->add_matrix(
          skeleton_of_mode(section, first_layer(cells), wavenumbers[mode] > 0),
          [&, course = CourseIntegrals(wavenumbers[mode])](const unsigned int c)
          { return integrals[c].cell_matrix(course, factors[materials[c]]); },
          false);
  }

  void TurnedSpace::solve(const VectorParts &parts)
  {
    std::vector<double *> starts;
    for (CellVector &mode : amplitudes)
      starts.push_back(mode.data());
    const CourseModes modes = {static_cast<int>(patch.course.n_layers()),
                               in_section.n_batches,
                               static_cast<int>(wavenumbers.size()),
                               {{mode_values[0].data(), mode_values[1].data()}},
                               starts.data()};

    // The patch spans no period, so the parts of a complex field do not meet.
    for (CellVector *const values : parts)
    {
      dispatch([&](auto set) { ModeKernels<set()>::analyze(modes, values->data()); });
      for (CellVector &mode : amplitudes)
        to_basis(2, in_section.n_batches, mode);
      solver->solve(systems);
      for (CellVector &mode : amplitudes)
        to_gauss_points(2, in_section.n_batches, mode);
      dispatch([&](auto set) { ModeKernels<set()>::synthesize(modes, values->data()); });
    }
  }
}
