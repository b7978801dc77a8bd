#pragma once

#include "base/parallel/processes.h"
#include "mesh/patches/patch.h"

#include <deal.II/base/aligned_vector.h>

#include <boost/container/static_vector.hpp>

namespace hime::internal
{
  /// A vector holds the unknowns of each cell by themselves, batch after batch. So a solution has its shared unknowns
  /// several times, and those of a right side are still to be added up.
  using CellVector = dealii::AlignedVector<double>;

  /// The real part of such a vector, and any imaginary one.
  using VectorParts = boost::container::static_vector<CellVector *, 2>;

  /// The cells of a patch that one process holds, in their order.
  template <int dim>
  struct PatchPart
  {
    const Patch<dim>                              &patch;
    std::vector<const typename Patch<dim>::Cell *> cells;

    /// The processes that share the patch, if it has more than one.
    const Processes *group;
  };

  /// Where the unknowns of the cells lie in a vector.
  struct CellLayout
  {
    /// For some cells of a patch, which make up whole tiles. Each tile starts a new batch.
    template <typename Cell>
    CellLayout(const std::vector<const Cell *> &cells, const int places_of_cell)
      : places_of_cell(places_of_cell)
    {
      for (const Cell *const cell : cells)
      {
        const int lane = cell->offset % max_simd_width;
        n_batches += lane == 0 ? 1 : 0;
        slots.push_back((n_batches - 1) * max_simd_width + lane);
      }
    }

    std::ptrdiff_t batch(const unsigned int cell) const { return slots[cell] / max_simd_width; }
    std::ptrdiff_t lane(const unsigned int cell) const { return slots[cell] % max_simd_width; }

    /// The place of an entry of a cell, in an array that has `n_entries` for each.
    std::ptrdiff_t place(const unsigned int cell, const int entry, const int n_entries) const
    {
      return (batch(cell) * n_entries + entry) * max_simd_width + lane(cell);
    }

    /// The place in a vector of an unknown of a cell, which is numbered block after block.
    std::ptrdiff_t place(const unsigned int cell, const int unknown) const
    {
      return place(cell, unknown, places_of_cell);
    }

    std::size_t size(const int n_entries) const { return std::size_t(n_batches) * n_entries * max_simd_width; }
    std::size_t size() const { return size(places_of_cell); }

    int places_of_cell, n_batches = 0;

    /// For each cell, its batch times the lanes, plus its lane.
    std::vector<std::ptrdiff_t> slots;
  };
}
