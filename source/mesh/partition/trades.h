#pragma once

#include "mesh/partition/bundles.h"

namespace hime::internal
{
  /// Lets processes pass bundles on or swap them, to shorten a step. A step takes the longest work of
  /// any process, and then the longest time that any needs to send.
  template <int dim>
  std::vector<unsigned int> trade(const std::vector<Bundle<dim>> &bundles, unsigned int n_processes,
                                  std::vector<unsigned int> owners);
}
