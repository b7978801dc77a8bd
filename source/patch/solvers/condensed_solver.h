#pragma once

#include "patch/solvers/condensed_cells.h"

#include <deque>

namespace hime::internal
{
  /// Solves with matrices that are sums over the same cells. If processes share the cells, they all make the same
  /// calls. Each small matrix of a skeleton then goes to one of them, and all share a large one.
  class CondensedSolver
  {
  public:
    using Precision  = CondensedCells::Precision;
    using CellMatrix = std::function<dealii::FullMatrix<double>(unsigned int)>;

    /// The precision holds for the sparse factors too. `group` is null if one process has all cells, and else must
    /// outlive it.
    CondensedSolver(CellLayout layout, Precision precision, const std::optional<Point<2>> &phases,
                    const Processes *group);
    CondensedSolver(const CondensedSolver &)            = delete;
    CondensedSolver &operator=(const CondensedSolver &) = delete;

    /// Factors a matrix, and returns its number. `cell_matrix` is called once for each cell. That of a 3D mesh
    /// `is_large`.
    std::size_t add_matrix(Skeleton skeleton, const CellMatrix &cell_matrix, bool is_large);

    struct System
    {
      std::size_t matrix;
      VectorParts parts;
    };

    /// Replaces each right side by its solution.
    void solve(const std::vector<System> &systems);

  private:
    const CellLayout              layout;
    const Precision               precision;
    const std::optional<Point<2>> phases;
    const Processes               group;

    /// For each matrix. A process has no factors of one that belongs to another.
    std::deque<CondensedCells>                  cells;
    std::vector<std::unique_ptr<SparseFactors>> factors;

    /// Those of all systems, one after another.
    std::vector<double> on_skeletons;
  };
}
