#pragma once

#include "mesh/patches/cell_sizes.h"

namespace hime::internal
{
  /// Splits each line into parts that are twice as long as the cells beside it.
  void split_to_size(Drawing &drawing, const CellSizes &sizes);

  /// Splits lines further, until the cells in each narrow gap can be long and thin without being skewed or folded.
  void split_at_gaps(const PatchPlan &plan, Drawing &drawing);
}
