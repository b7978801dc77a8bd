#pragma once

#include <cholmod.h>

#include <vector>

namespace hime::internal
{
  /// A supernode as CHOLMOD stores it: a dense block, whose first rows are those of its own columns.
  struct SupernodeView
  {
    SupernodeView(const cholmod_factor &factor, int supernode);

    double operator()(const int row, const int column) const
    {
      return values[std::ptrdiff_t(column) * (n_columns + n_below) + row];
    }

    int           first_column, n_columns, n_below;
    const int    *rows_below;
    const double *values;
  };

  /// The supernodes form a tree, whose branches can be solved side by side. This gives each supernode the rank of the
  /// process that gets its branch, or `n_processes` if it lies in the trunk, which all of them solve.
  std::vector<unsigned int> owners_of_supernodes(const cholmod_factor &factor, unsigned int n_processes);
}
