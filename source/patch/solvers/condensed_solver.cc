#include "patch/solvers/condensed_solver.h"

namespace hime::internal
{
  namespace
  {
    /// One process factors a matrix of a few gigabytes in good time, and its tree has branches for a few.
    bool needs_mumps(const int size, const Processes &group)
    {
      constexpr int          largest_size   = 400000;
      constexpr unsigned int most_processes = 4;
      return group.count > 1 && (size > largest_size || group.count > most_processes);
    }

    /// The entries keep the order that they have on one process, so the factor is the same to the last bit.
    std::vector<SparseFactors::Entry> gathered(std::vector<SparseFactors::Entry> own, const Processes &group,
                                               const unsigned int owner)
    {
      Processes::Mail<SparseFactors::Entry> mail;
      mail[owner] = std::move(own);

      std::vector<SparseFactors::Entry> all;
      for (auto &[rank, more] : group.exchange(std::move(mail)))
        if (all.empty())
          all = std::move(more);
        else
          all.insert(all.end(), more.begin(), more.end());
      return all;
    }
  }

  CondensedSolver::CondensedSolver(CellLayout layout, const Precision precision, const std::optional<Point<2>> &phases,
                                   const Processes *const group)
    : layout(std::move(layout))
    , precision(precision)
    , phases(phases)
    , group(group == nullptr ? Processes(MPI_COMM_SELF) : *group)
  {
  }

  std::size_t CondensedSolver::add_matrix(Skeleton skeleton, const CellMatrix &cell_matrix, const bool is_large)
  {
    CondensedCells                   &own = cells.emplace_back(layout, std::move(skeleton), precision, phases);
    std::vector<SparseFactors::Entry> entries;
    for (unsigned int cell = 0; cell < layout.slots.size(); ++cell)
      own.add_cell(cell, cell_matrix(cell), entries);

    const double                    accuracy = precision == Precision::rounded ? 1e-6 : 1e-14;
    const unsigned int              owner    = factors.size() % group.count;
    std::unique_ptr<SparseFactors> &result   = factors.emplace_back();
    if (is_large && needs_mumps(own.size(), group))
      result = mumps_factors(own.size(), std::move(entries), group);
    else if (is_large)
      result = rounded_factors(own.size(), gathered(std::move(entries), group, 0), accuracy, group);
    else if (entries = gathered(std::move(entries), group, owner); owner == group.rank)
      result = rounded_factors(own.size(), std::move(entries), accuracy, Processes(MPI_COMM_SELF));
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

    std::size_t size = 0;
    for (const System &system : systems)
      size += cells[system.matrix].size();
    on_skeletons.assign(size, 0);

    for_each_system([&](const std::size_t matrix, const VectorParts &parts, double *values)
                    { cells[matrix].condense(parts, values); });
    group.sum(on_skeletons.data(), size);
    for_each_system(
      [&](const std::size_t matrix, const VectorParts & /*parts*/, double *values)
      {
        if (factors[matrix])
          factors[matrix]->solve(values);
        else
          std::fill_n(values, cells[matrix].size(), 0);
      });
    group.sum(on_skeletons.data(), size);
    for_each_system([&](const std::size_t matrix, const VectorParts &parts, double *values)
                    { cells[matrix].expand(values, parts); });
  }
}
