#include "material/kernels/multilevel_update.h"

namespace hime::internal
{
  namespace
  {
    template <typename Update, typename Function>
    __attribute__((flatten, noinline)) void run_update(const MultilevelCoefficients &material, double *scratch,
                                                       const Row &row, const Function &function)
    {
      Update update(material, scratch, row);
      function(update);
    }

    /// Calls `function` with the update for the row's number of components, and for the first of the sizes that fit.
    template <typename Number, typename Sizes = AnySizes, typename... Others, typename Function>
    void with_update(const MultilevelCoefficients &material, double *scratch, const Row &row, const Function &function)
    {
      if constexpr (!std::is_same_v<Sizes, AnySizes>)
        if (!Sizes::fit(material))
          return with_update<Number, Others...>(material, scratch, row, function);

      if (row.n_components == 1)
        run_update<MultilevelUpdate<Number, 1, NoForcing, Sizes>>(material, scratch, row, function);
      else if (row.n_components == 2)
        run_update<MultilevelUpdate<Number, 2, NoForcing, Sizes>>(material, scratch, row, function);
      else
        run_update<MultilevelUpdate<Number, 3, NoForcing, Sizes>>(material, scratch, row, function);
    }

    /// Common materials have an update of their own. It is slow to compile, so only the wide instruction sets get it.
    template <typename Number, typename Function>
    void with_tuned_update(const MultilevelCoefficients &material, double *scratch, const Row &row,
                           const Function &function)
    {
      if constexpr (width<Number> < 4)
        with_update<Number, LocalDamping>(material, scratch, row, function);
      else
        with_update<Number, LocalDamping, FixedSizes<0, 0, 0>, FixedSizes<1, 0, 0>, FixedSizes<2, 0, 0>,
                    FixedSizes<3, 0, 0>, FixedSizes<0, 1, 2>, FixedSizes<0, 1, 4>, FixedSizes<0, 2, 4>>(
          material, scratch, row, function);
    }
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::accelerate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                          const Components &F)
  {
    with_tuned_update<NumberFor<set>>(material, scratch, row, [&](auto &update) { update.accelerate(F); });
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::advance(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                       const Drive &drive)
  {
    if (material.step.order == 2)
      with_update<NumberFor<set>, LocalDamping>(material, scratch, row,
                                                [&](auto &update) { update.template advance<2>(drive); });
    else
      with_tuned_update<NumberFor<set>>(material, scratch, row,
                                        [&](auto &update) { update.template advance<4>(drive); });
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::differentiate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                             const Drive &drive, const Components &E_tt, const Components &E_tttt)
  {
    with_update<NumberFor<set>, LocalDamping>(material, scratch, row,
                                              [&](auto &update) { update.differentiate(drive, E_tt, E_tttt); });
  }

  template struct MultilevelKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
