#include "patch/solvers/factor_tree.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <set>

namespace hime::internal
{
  SupernodeView::SupernodeView(const cholmod_factor &factor, const int supernode)
  {
    const int *const columns = static_cast<const int *>(factor.super) + supernode;
    const int *const rows    = static_cast<const int *>(factor.pi) + supernode;

    first_column = columns[0];
    n_columns    = columns[1] - columns[0];
    n_below      = rows[1] - rows[0] - n_columns;
    rows_below   = static_cast<const int *>(factor.s) + rows[0] + n_columns;
    values       = static_cast<const double *>(factor.x) + static_cast<const int *>(factor.px)[supernode];
  }

  std::vector<unsigned int> owners_of_supernodes(const cholmod_factor &factor, const unsigned int n_processes)
  {
    // The parent of a supernode holds its first row below, and comes later. The roots are children of one more.
    const int                     n      = static_cast<int>(factor.nsuper);
    const int *const              starts = static_cast<const int *>(factor.super);
    std::vector<std::vector<int>> children(n + 1);
    std::vector<double>           own_work(n + 1), branch_work(n + 1);
    for (int s = 0; s < n; ++s)
    {
      const SupernodeView view(factor, s);
      const int           parent =
        view.n_below == 0 ? n : static_cast<int>(std::upper_bound(starts, starts + n, view.rows_below[0]) - starts) - 1;
      own_work[s] = view.n_columns * (view.n_columns / 2. + view.n_below);
      branch_work[s] += own_work[s];
      branch_work[parent] += branch_work[s];
      children[parent].push_back(s);
    }

    // The heaviest branch gives its root to the trunk, again and again. The cut with the shortest solve is kept.
    std::set<std::pair<double, int>, std::greater<>> branches = {{branch_work[n], n}};
    std::map<int, unsigned int>                      best_cut;
    for (double trunk = 0, shortest = std::numeric_limits<double>::infinity();
         !branches.empty() && trunk + (branch_work[n] - trunk) / n_processes < shortest;)
    {
      std::vector<double>         loads(n_processes);
      std::map<int, unsigned int> cut;
      for (const auto &[work, root] : branches)
        loads[cut[root] = std::min_element(loads.begin(), loads.end()) - loads.begin()] += work;
      if (const double time = trunk + *std::max_element(loads.begin(), loads.end()); time < shortest)
        std::tie(shortest, best_cut) = std::pair(time, cut);

      const int heaviest = branches.extract(branches.begin()).value().second;
      trunk += own_work[heaviest];
      for (const int child : children[heaviest])
        branches.emplace(branch_work[child], child);
    }

    std::vector<unsigned int> owners(n + 1, n_processes);
    for (int s = n; s >= 0; --s)
    {
      if (const auto root = best_cut.find(s); root != best_cut.end())
        owners[s] = root->second;
      for (const int child : children[s])
        owners[child] = owners[s];
    }
    owners.pop_back();
    return owners;
  }
}
