#pragma once

#include "base/parallel/transfer.h"
#include "mesh/active_tiles.h"
#include "mesh/function_list.h"
#include "mesh/halo_rows.h"

#include <optional>
#include <set>

namespace hime::internal
{
  /// Copies values from the tiles that own them into the halos of their neighbours in the same grid, and into
  /// their images in its mirrors. It also sets to zero, on a mirror, the components that are odd in it.
  class HaloExchange
  {
  public:
    HaloExchange() = default;

    /// It fills the halos of `tiles`, which are those that this process has on some of the grids.
    template <int dim>
    HaloExchange(const Mesh<dim> &mesh, HaloLines lines, const std::vector<unsigned int> &tiles);

    /// Whether another process needs values of a tile.
    bool sends(const unsigned int tile) const { return senders.count(tile) > 0; }

    /// Reads only the tiles that send. The others may change until finish().
    void start(const FunctionList &functions) const;
    void finish(const FunctionList &functions, ActiveTiles active = {}) const;

    void operator()(GridFunction &function, const ActiveTiles active = {}) const
    {
      start({{&function}});
      finish({{&function}}, active);
    }

    /// The largest value on this process's mirrors that should be zero.
    double largest_odd_value(const GridFunction &function) const;

  private:
    struct Copy
    {
      int from, to, count;
    };

    /// By material and image. A message holds their rows one after another.
    using Copies = std::map<std::pair<MaterialId, Image>, std::vector<Copy>>;

    /// By material and reflection: the first point and the length of the rows that lie on a mirror.
    using Mirrors = std::map<std::pair<MaterialId, Image>, std::vector<std::pair<int, int>>>;

    /// Calls `copy(values of an array, rows, sign)` for all of them.
    template <typename Function>
    static void for_each_list(const Copies &copies, const GridFunction &function, const Function &copy);

    /// Gives the copies of a complex function their phases.
    void shift_phases(const Copies &copies, const GridFunction &function) const;

    /// Calls `function(first value, count)` for each row of values that are odd in their mirror.
    template <typename Function>
    static void for_each_odd_row(const Mirrors &mirrors, const GridFunction &values, const Function &function);

    /// Those within this process, for each tile that they fill. They wait for the first of the tiles that they join.
    struct OwnCopies
    {
      ActiveTiles::Turn turn;
      Copies            copies;
    };

    std::vector<OwnCopies>         own;
    std::map<unsigned int, Copies> outgoing, incoming;
    Mirrors                        mirrors_of_senders, other_mirrors;
    std::set<unsigned int>         senders;
    Vector3                        phases;

    mutable std::optional<PointTransfers> transfers;
  };
}
