#include "patch/solvers/packed_columns.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hime::internal
{
  namespace
  {
    using BlockEntries = std::array<std::array<double, Panel::Block::height>, Panel::width>;

    /// Each block holds the leading digits of what those before it have left.
    void add_blocks(BlockEntries rest, const int first_row, const double accuracy, std::vector<Panel::Block> &blocks)
    {
      while (true)
      {
        double largest = 0;
        for (const auto &column : rest)
          for (const double entry : column)
            largest = std::max(largest, std::abs(entry));
        if (largest <= accuracy)
          return;

        Panel::Block &block = blocks.emplace_back(
          Panel::Block{{}, static_cast<float>(largest / std::numeric_limits<std::int16_t>::max()), first_row});
        for (int j = 0; j < Panel::width; ++j)
          for (int i = 0; i < Panel::Block::height; ++i)
          {
            const double digits = rest[j][i] / block.scale;
            block.columns[j][i] = static_cast<std::int16_t>(digits + std::copysign(0.5, digits));
            rest[j][i] -= static_cast<double>(block.scale) * block.columns[j][i];
          }
      }
    }

    template <typename Item>
    Panels::List<Item> list_of(const std::vector<Item> &items)
    {
      return {items.data(), items.data() + items.size()};
    }
  }

  void PackedColumns::add(const SupernodeView &view, const std::vector<double> &scales, const double accuracy)
  {
    const Supernode &node = nodes.emplace_back(Supernode{view.first_column, view.n_columns, view.n_below});
    rows_below.insert(rows_below.end(), view.rows_below, view.rows_below + view.n_below);

    const int  padded = node.n_panels() * Panel::width;
    const auto entry  = [&](const int row, const int column)
    {
      if (row < view.n_columns)
        return scales[view.first_column + row] * view(row, column);
      const int below = row - padded;
      return below >= 0 && below < view.n_below && column < view.n_columns
               ? scales[view.rows_below[below]] * view(view.n_columns + below, column)
               : 0;
    };
    for (int first = 0; first < padded; first += Panel::width)
    {
      Panel &panel = panels.emplace_back();
      for (int i = 0; i < Panel::width; ++i)
        for (int j = 0; j < i; ++j)
          panel.corner[i][j] = entry(first + i, first + j);

      const std::size_t n_before = blocks.size();
      for (int row = first + Panel::width; row < padded + view.n_below; row += Panel::Block::height)
      {
        BlockEntries entries;
        for (int j = 0; j < Panel::width; ++j)
          for (int i = 0; i < Panel::Block::height; ++i)
            entries[j][i] = entry(row + i, first + j);
        add_blocks(entries, row, accuracy, blocks);
      }
      panel.n_blocks = static_cast<int>(blocks.size() - n_before);
    }
  }

  Panels PackedColumns::with(std::vector<double> &work) const
  {
    return {list_of(nodes), list_of(rows_below), list_of(panels), list_of(blocks), work.data()};
  }
}
