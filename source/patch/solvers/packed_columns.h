#pragma once

#include "patch/solvers/factor_tree.h"
#include "patch/solvers/panels.h"

namespace hime::internal
{
  /// Some supernodes of a Cholesky factor, each row of which is divided by its entry on the diagonal.
  struct PackedColumns
  {
    /// `scales` has the inverse of each entry on the diagonal. No entry is off by more than `accuracy`. Most are tiny,
    /// since a step couples only cells that lie near each other, and so they need few digits or none.
    void add(const SupernodeView &view, const std::vector<double> &scales, double accuracy);

    Panels with(std::vector<double> &work) const;

    std::vector<Supernode>    nodes;
    std::vector<int>          rows_below;
    std::vector<Panel>        panels;
    std::vector<Panel::Block> blocks;
  };
}
