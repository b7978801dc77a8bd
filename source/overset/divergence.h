#pragma once

#include "overset/roles.h"

namespace hime::internal
{
  /// The largest values on this process's tiles.
  struct DivergenceSizes
  {
    double divergence = 0;

    /// Of the field's first derivatives, and of the field: what the divergence may be compared with.
    double derivative = 0, value = 0;
  };

  /// A term of a field in one material: `factor` times the sum of the vectors in `function`.
  struct VectorTerm
  {
    const GridFunction *function;
    double              factor;
  };

  /// Differentiates a field to the order of the scheme, on the `spans` of each tile, wherever discretization points
  /// suffice for that. Next to a face the differences are one-sided. The halos must be filled.
  ///
  /// `terms(material)` lists the terms of the field. Their vectors have `n_components`, from the axis x on.
  template <int dim>
  DivergenceSizes measure_divergence(const Mesh<dim> &mesh, const Roles<dim> &roles,
                                     const std::vector<std::vector<Span>> &spans, unsigned int n_components,
                                     const std::function<std::vector<VectorTerm>(MaterialId)> &terms);
}
