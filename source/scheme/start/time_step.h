#pragma once

#include <hime/material/material.h>

#include "mesh/mesh.h"
#include "overset/roles.h"

namespace hime::internal
{
  /// c dt sqrt(Σ |∇r_k|²) on the finest grid. What it leaves below the limit of 1 goes to the dissipation.
  constexpr double courant_number = 0.8;

  /// No step of any use suits a material. Whoever knows its name can blame that.
  class TooStiff : public Fault
  {
  public:
    TooStiff(const Subject &subject, MaterialId material, double step);

    MaterialId material;
    double     step;
  };

  /// The sizes that the fields are expected to reach.
  struct Magnitudes
  {
    double field = 0;

    /// What a material may reach by itself.
    double strong_field = 0;

    /// For each material, of the populations at a point together.
    std::vector<double> populations;
  };

  /// For each grid, the largest |∇r_k| at a discretization point, scaled to the largest norm that any one point has.
  template <int dim>
  std::vector<Tensor<1, dim>> find_inverse_spacings(const Mesh<dim> &mesh, const Roles<dim> &roles);

  /// `with_charge` says for each material whether its equation has the term in ∇·P.
  template <int dim>
  double stable_time_step(const Mesh<dim> &mesh, const std::vector<Tensor<1, dim>> &inverse_spacings,
                          const Materials &materials, const Magnitudes &magnitudes,
                          const std::vector<bool> &with_charge);
}
