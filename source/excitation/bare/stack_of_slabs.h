#pragma once

#include "excitation/bare/stack_wave.h"
#include "geometry/regions.h"

namespace hime::internal
{
  inline bool is_passive(const Stratum &stratum, const Materials &materials)
  {
    return stratum.material == perfect_conductor || is_passive(*materials[stratum.material]);
  }

  /// Only then does a Stack describe them.
  template <int dim>
  bool are_slabs_passive(const Regions<dim> &regions, const Materials &materials)
  {
    return std::all_of(regions.strata.begin(), regions.strata.end(),
                       [&](const Stratum &stratum) { return is_passive(stratum, materials); });
  }

  inline Stack::Layer layer_for(const Stratum &stratum, const Materials &materials)
  {
    if (stratum.material == perfect_conductor)
      return {stratum.from, stratum.to, stratum.material};
    const Material &material = *materials[stratum.material];
    return {stratum.from, stratum.to, stratum.material, linear_part(material), material.permeability};
  }

  /// It has a layer for each stratum.
  template <int dim>
  Stack stack_of(const Regions<dim> &regions, const Materials &materials)
  {
    Stack stack = {{}, {{!regions.is_open(0), !regions.is_open(1)}}};
    for (const Stratum &stratum : regions.strata)
      stack.layers.push_back(layer_for(stratum, materials));
    return stack;
  }
}
