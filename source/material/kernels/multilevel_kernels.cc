#include "material/kernels/multilevel_update.h"

namespace hime::internal
{
  namespace
  {
    /// Calls `function` with the update for the row's number of components.
    template <typename Number, typename Function>
    void with_update(const MultilevelCoefficients &material, double *scratch, const Row &row, const Function &function)
    {
      if (row.n_components == 1)
        function(MultilevelUpdate<Number, 1>(material, scratch, row));
      else if (row.n_components == 2)
        function(MultilevelUpdate<Number, 2>(material, scratch, row));
      else
        function(MultilevelUpdate<Number, 3>(material, scratch, row));
    }
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::accelerate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                          const Components &F)
  {
    with_update<NumberFor<set>>(material, scratch, row, [&](auto &&update) { update.accelerate(F); });
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::advance(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                       const Drive &drive)
  {
    if (material.step.order == 2)
      with_update<NumberFor<set>>(material, scratch, row, [&](auto &&update) { update.template advance<2>(drive); });
    else
      with_update<NumberFor<set>>(material, scratch, row, [&](auto &&update) { update.template advance<4>(drive); });
  }

  template <InstructionSet set>
  void MultilevelKernels<set>::differentiate(const MultilevelCoefficients &material, double *scratch, const Row &row,
                                             const Drive &drive, const Components &E_tt, const Components &E_tttt)
  {
    with_update<NumberFor<set>>(material, scratch, row,
                                [&](auto &&update) { update.differentiate(drive, E_tt, E_tttt); });
  }

  template struct MultilevelKernels<InstructionSet::HIME_INSTRUCTION_SET>;
}
