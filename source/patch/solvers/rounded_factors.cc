// The solves of a patch wait for the memory, so its Cholesky factor is rounded. That is then the exact factor of
// a nearby matrix, which is symmetric and definite too. A factorization with few digits would break down.

#include "base/parallel/processes.h"
#include "base/simd/dispatch.h"
#include "patch/solvers/cholmod_run.h"
#include "patch/solvers/packed_columns.h"

namespace hime::internal
{
  namespace
  {
    /// Each process has some branches of the tree of supernodes, and all have its trunk.
    class RoundedFactors final : public SparseFactors
    {
    public:
      RoundedFactors(int size, std::vector<Entry> entries, double accuracy, const Processes &group);

      void solve(double *values) override;

    private:
      /// Gives each process its part of the factor, which only the first has.
      void hand_out(const cholmod_factor *factor, double accuracy);

      /// Copies lists from the first process to another.
      template <typename... Item>
      void send(unsigned int to, std::vector<Item> &...lists) const;

      /// Replaces what each process has for the columns of the trunk by the sum.
      void add_up_trunk();

      const Processes group;
      PackedColumns   branches, trunk;

      /// For each column of the factor: that of the matrix, and the inverse of its entry on the diagonal.
      std::vector<int>    order;
      std::vector<double> scales;

      /// The columns in the branches of this process, and those in the trunk.
      std::vector<int> own_columns, trunk_columns;

      std::vector<double> reordered, work, on_trunk;
    };

    RoundedFactors::RoundedFactors(const int size, std::vector<Entry> entries, const double accuracy,
                                   const Processes &group)
      : group(group)
      , reordered(size)
    {
      CholmodRun run;
      hand_out(group.is_first() ? &run.factorize(size, std::move(entries)) : nullptr, accuracy);

      for (const auto &[share, columns] : {std::pair(&branches, &own_columns), std::pair(&trunk, &trunk_columns)})
        for (const Supernode &node : share->nodes)
        {
          for (int i = 0; i < node.n_columns; ++i)
            columns->push_back(node.first_column + i);
          work.resize(
            std::max<std::size_t>(work.size(), node.n_columns + node.n_below + Panel::width + Panel::Block::height));
        }
      on_trunk.resize(trunk_columns.size());
    }

    template <typename... Item>
    void RoundedFactors::send(const unsigned int to, std::vector<Item> &...lists) const
    {
      const auto send_one = [&](auto &list)
      {
        std::map<unsigned int, std::decay_t<decltype(list)>> mail;
        if (group.is_first())
          mail[to] = list;
        for (auto &[from, items] : group.exchange(std::move(mail)))
          list = std::move(items);
      };
      (send_one(lists), ...);
    }

    void RoundedFactors::hand_out(const cholmod_factor *const factor, const double accuracy)
    {
      std::vector<unsigned int> owners;
      if (factor != nullptr)
      {
        owners = owners_of_supernodes(*factor, group.count);
        order.assign(static_cast<const int *>(factor->Perm), static_cast<const int *>(factor->Perm) + factor->n);
        for (std::size_t s = 0; s < owners.size(); ++s)
          for (auto [view, i] = std::pair(SupernodeView(*factor, s), 0); i < view.n_columns; ++i)
            scales.push_back(1 / view(i, i));
      }
      const auto pack = [&](const unsigned int owner)
      {
        PackedColumns columns;
        for (std::size_t s = 0; s < owners.size(); ++s)
          if (owners[s] == owner)
            columns.add(SupernodeView(*factor, s), scales, accuracy);
        return columns;
      };

      trunk = pack(group.count);
      for (unsigned int to = 1; to < group.count; ++to)
      {
        PackedColumns theirs = pack(to);
        for (PackedColumns *const columns : {&theirs, &trunk})
          send(to, columns->nodes, columns->rows_below, columns->panels, columns->blocks);
        send(to, order, scales);
        if (to == group.rank)
          branches = std::move(theirs);
      }
      if (group.is_first())
        branches = pack(0);
    }

    void RoundedFactors::add_up_trunk()
    {
      for (std::size_t i = 0; i < on_trunk.size(); ++i)
        on_trunk[i] = reordered[trunk_columns[i]];
      group.sum(on_trunk.data(), on_trunk.size());
      for (std::size_t i = 0; i < on_trunk.size(); ++i)
        reordered[trunk_columns[i]] = on_trunk[i];
    }

    void RoundedFactors::solve(double *const values)
    {
      // Only the first process answers for the trunk.
      const bool is_first = group.is_first();
      for (const int column : own_columns)
        reordered[column] = scales[column] * values[order[column]];
      for (const int column : trunk_columns)
        reordered[column] = is_first ? scales[column] * values[order[column]] : 0;

      dispatch(
        [&](auto set)
        {
          using Kernels = PanelKernels<set()>;
          Kernels::forward(branches.with(work), reordered.data());
          add_up_trunk();
          Kernels::forward(trunk.with(work), reordered.data());
          Kernels::backward(trunk.with(work), reordered.data());
          Kernels::backward(branches.with(work), reordered.data());
        });

      std::fill_n(values, order.size(), 0);
      for (const int column : own_columns)
        values[order[column]] = scales[column] * reordered[column];
      for (const int column : trunk_columns)
        values[order[column]] = is_first ? scales[column] * reordered[column] : 0;
    }
  }

  std::unique_ptr<SparseFactors> rounded_factors(const int size, std::vector<SparseFactors::Entry> entries,
                                                 const double accuracy, const Processes &group)
  {
    return std::make_unique<RoundedFactors>(size, std::move(entries), accuracy, group);
  }
}
