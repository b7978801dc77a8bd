#include "patch/solvers/condensed_solver.h"

namespace hime::internal
{
  namespace
  {
    /// One process factors a matrix of a few gigabytes in good time, and its tree has branches for a few.
    bool needs_mumps(const int size, const Processes *const group)
    {
      constexpr int          largest_size   = 400000;
      constexpr unsigned int most_processes = 4;
      return group != nullptr && (size > largest_size || group->count > most_processes);
    }
  }

  CondensedSolver::CondensedSolver(CellLayout layout, const Precision precision, const std::optional<Point<2>> &phases,
                                   const Processes *const group)
    : layout(std::move(layout))
    , precision(precision)
    , phases(phases)
    , group(group)
  {
  }

  std::size_t CondensedSolver::add_matrix(Skeleton skeleton, const CellMatrix &cell_matrix, const bool is_large)
  {
    CondensedCells                   &own = cells.emplace_back(layout, std::move(skeleton), precision, phases);
    std::vector<SparseFactors::Entry> entries;
    for (unsigned int cell = 0; cell < layout.slots.size(); ++cell)
      own.add_cell(cell, cell_matrix(cell), entries);

    std::unique_ptr<SparseFactors> &result = factors.emplace_back();
    if (is_large && needs_mumps(own.size(), group))
      result = mumps_factors(own.size(), std::move(entries), *group);
    else if (is_large)
      result = rounded_factors(own.size(), std::move(entries), group);
    else if (group == nullptr)
      result = cholmod_factors(own.size(), std::move(entries));
    else
    {
      const unsigned int owner = (factors.size() - 1) % group->count;
      for (const auto &[rank, more] : group->exchange<SparseFactors::Entry>({{owner, std::exchange(entries, {})}}))
        entries.insert(entries.end(), more.begin(), more.end());
      if (owner == group->rank)
        result = cholmod_factors(own.size(), std::move(entries));
    }
    return factors.size() - 1;
  }

  void CondensedSolver::solve(const std::vector<System> &systems)
  {
    const auto for_each_system = [&](const auto &function)
    {
      double *values = on_skeletons.data();
      for (const auto &[matrix, parts] : systems)
      {
        function(matrix, parts, values);
        values += cells[matrix].size();
      }
    };
    const auto add_up = [&]
    {
      if (group != nullptr)
        group->sum(on_skeletons.data(), on_skeletons.size());
    };

    std::size_t size = 0;
    for (const System &system : systems)
      size += cells[system.matrix].size();
    on_skeletons.assign(size, 0);

    for_each_system([&](const std::size_t matrix, const VectorParts &parts, double *values)
                    { cells[matrix].condense(parts, values); });
    add_up();
    for_each_system(
      [&](const std::size_t matrix, const VectorParts & /*parts*/, double *values)
      {
        if (factors[matrix])
          factors[matrix]->solve(values);
        else
          std::fill_n(values, cells[matrix].size(), 0);
      });
    add_up();
    for_each_system([&](const std::size_t matrix, const VectorParts &parts, double *values)
                    { cells[matrix].expand(values, parts); });
  }
}
