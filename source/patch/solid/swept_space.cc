#include "patch/solid/product_matrix.h"
#include "patch/solid/swept_space.h"

namespace hime::internal
{
  namespace
  {
    /// An unknown of a hexahedron, as the product of one of the section and a node along the course.
    struct Factors
    {
      /// 0 for the vector of the section, and 1 for the scalar.
      int kind;

      /// Its place in the outer list of that skeleton, or else in the inner one.
      bool        is_outer;
      std::size_t index;

      int node;
    };

    /// It numbers the unknowns of the whole patch, and has the links of some cells that follow each other.
    Skeleton swept_skeleton(const SectionElements &section, const std::vector<const Patch<3>::Cell *> &cells)
    {
      const Patch<3>               &patch  = section.patch;
      const int                     degree = patch.course.degree, n_places = patch.section->points_of_cell();
      const std::array<Skeleton, 2> flat = {
        {planar_skeleton(*patch.section, section.elements[0]), planar_skeleton(*patch.section, section.elements[1])}};

      Skeleton             skeleton;
      std::vector<Factors> of_outer;
      for (const int kind : {0, 1})
        for (const bool is_outer : {false, true})
        {
          const std::vector<int> &list = is_outer ? flat[kind].outer : flat[kind].inner;
          for (std::size_t index = 0; index < list.size(); ++index)
            for (int node = 0; node <= degree - kind; ++node)
            {
              const bool is_shared = is_outer || (kind == 0 && node % degree == 0);
              (is_shared ? skeleton.outer : skeleton.inner)
                .push_back(((2 * kind + list[index] / n_places) * patch.width + node) * n_places +
                           list[index] % n_places);
              if (is_shared)
                of_outer.push_back({kind, is_outer, index, node});
            }
        }

      // An unknown is known by its kind, its number in the section, and that along the course.
      const CourseNodes                 nodes(patch.course);
      std::map<std::array<int, 3>, int> numbers;
      for (const Patch<3>::Cell &cell : patch.cells)
        for (const auto &[kind, is_outer, index, node] : of_outer)
        {
          const Skeleton &own = flat[kind];
          Skeleton::Link  link =
            is_outer ? own.links[cell.base * own.outer.size() + index]
                      : Skeleton::Link{own.size + static_cast<int>(cell.base * own.inner.size() + index), 1};
          const int along = kind == 0 ? nodes(cell.layer, node).value() : static_cast<int>(cell.layer) * degree + node;
          link.number =
            link.sign == 0 ? 0 : numbers.try_emplace({{kind, link.number, along}}, numbers.size()).first->second;
          if (&cell >= cells.front() && &cell <= cells.back())
            skeleton.links.push_back(link);
        }
      skeleton.size = static_cast<int>(numbers.size());
      return skeleton;
    }
  }

  void SweptSpace::set_up_solver(const std::vector<MatrixFactors> &factors, const std::optional<Vector3> &phases)
  {
    const SectionElements         section(patch);
    std::vector<SectionIntegrals> integrals;
    integrals.reserve(patch.section->cells.size());
    for (unsigned int base = 0; base < patch.section->cells.size(); ++base)
      integrals.emplace_back(section, base);

    solver = std::make_shared<CondensedSolver>(
      layout, CondensedSolver::Precision::rounded,
      phases ? std::optional(Point<2>((*phases)[1], (*phases)[2])) : std::nullopt, group);
    solver->add_matrix(
      swept_skeleton(section, cells),
      [&](const unsigned int c)
      {
        return integrals[cells[c]->base].cell_matrix(CourseIntegrals(patch.course, cells[c]->layer),
                                                     factors[materials[c]]);
      },
      true);
  }

  void SweptSpace::solve(const VectorParts &parts)
  {
    for (CellVector *const values : parts)
      to_basis(3, layout.n_batches, *values);
    solver->solve({{0, parts}});
    for (CellVector *const values : parts)
      to_gauss_points(3, layout.n_batches, *values);
  }
}
