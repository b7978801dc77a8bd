#include "base/simd/simd.h"
#include "patch/solvers/panels.h"

#include <algorithm>

namespace hime::internal
{
  namespace
  {
    /// The processor does not read ahead beyond a page by itself. This many blocks keep the memory busy.
    constexpr std::ptrdiff_t read_ahead = 48;

    /// Puts the values of a supernode's own columns at the start of `work`, and returns the place of the other rows.
    HIME_INLINE double *gather_columns(const Supernode &node, const double *const values, double *const work)
    {
      double *const below = work + node.n_panels() * Panel::width;
      std::fill(std::copy_n(values + node.first_column, node.n_columns, work), below, 0);
      return below;
    }
  }

  template <InstructionSet set>
  void PanelKernels<set>::forward(const Panels &factor, double *const values)
  {
    using Number              = NumberFor<set>;
    double *const       work  = factor.work;
    const int          *row   = factor.rows_below.begin;
    const Panel        *panel = factor.panels.begin;
    const Panel::Block *block = factor.blocks.begin;
    for (const Supernode *node = factor.nodes.begin; node != factor.nodes.end; ++node)
    {
      double *const below = gather_columns(*node, values, work);
      std::fill_n(below, node->n_below + Panel::Block::height, 0);

      for (double *own = work; own != below; own += Panel::width, ++panel)
      {
        std::array<Number, Panel::width> solved;
        for (int i = 0; i < Panel::width; ++i)
        {
          for (int j = 0; j < i; ++j)
            own[i] -= panel->corner[i][j] * own[j];
          solved[i] = own[i];
        }
        for (const Panel::Block *const end = block + panel->n_blocks; block != end; ++block)
        {
          __builtin_prefetch(block + read_ahead);
          const Number  scale = static_cast<double>(block->scale);
          double *const rows  = work + block->first_row;
          for (int lane = 0; lane < Panel::Block::height; lane += width<Number>)
          {
            Number sum = solved[0] * load<Number>(&block->columns[0][lane]);
            for (int j = 1; j < Panel::width; ++j)
              sum += solved[j] * load<Number>(&block->columns[j][lane]);
            store_at(rows + lane, load<Number>(rows + lane) - scale * sum);
          }
        }
      }

      std::copy_n(work, node->n_columns, values + node->first_column);
      for (int i = 0; i < node->n_below; ++i)
        values[*row++] += below[i];
    }
  }

  template <InstructionSet set>
  void PanelKernels<set>::backward(const Panels &factor, double *const values)
  {
    using Number              = NumberFor<set>;
    double *const       work  = factor.work;
    const int          *row   = factor.rows_below.end;
    const Panel        *panel = factor.panels.end;
    const Panel::Block *block = factor.blocks.end;
    for (const Supernode *node = factor.nodes.end; node != factor.nodes.begin;)
    {
      double *const below = gather_columns(*--node, values, work);
      std::fill_n(below + node->n_below, Panel::Block::height, 0);
      for (int i = node->n_below - 1; i >= 0; --i)
        below[i] = values[*--row];

      for (double *own = below; own != work;)
      {
        own -= Panel::width;
        std::array<Number, Panel::width> sums;
        sums.fill(0.);
        for (const Panel::Block *const first = block - (--panel)->n_blocks; block != first;)
        {
          __builtin_prefetch(--block - read_ahead);
          for (int lane = 0; lane < Panel::Block::height; lane += width<Number>)
          {
            const Number known = static_cast<double>(block->scale) * load<Number>(work + block->first_row + lane);
            for (int j = 0; j < Panel::width; ++j)
              sums[j] += known * load<Number>(&block->columns[j][lane]);
          }
        }
        for (int j = Panel::width - 1; j >= 0; --j)
        {
          own[j] -= sum_of_lanes(sums[j]);
          for (int i = j + 1; i < Panel::width; ++i)
            own[j] -= panel->corner[i][j] * own[i];
        }
      }
      std::copy_n(work, node->n_columns, values + node->first_column);
    }
  }

  template struct PanelKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
