#pragma once

#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "mesh/mesh.h"

namespace hime::internal
{
  /// Damps the surface plasmons that are too short for the grid.
  ///
  /// Their energy is in P, where the dissipation does not reach, and since that upsets the balance of D across the
  /// interface it can even feed them. So on each interface P feels a friction, which is a sixth difference of its rate
  /// along the surface (a fourth at order 2). E takes up the change, which leaves D alone.
  template <int dim>
  class SurfaceFriction
  {
  public:
    SurfaceFriction(const Overset::Coupling<dim> &coupling, const Materials &materials, const Fields &fields,
                    const std::vector<Tensor<1, dim>> &inverse_spacings);

    /// Before a step.
    void measure(const Fields &fields, Front front);

    /// After it.
    void push(Fields &fields, Part part) const;

  private:
    /// The plane of a tile on an interface, with its halo.
    struct Sheet
    {
      const Tile<dim> *tile;
      int              start;
      double           permittivity;

      /// For the components of P that carry surface waves.
      std::map<unsigned int, std::vector<double>> kicks;

      /// Of its discretization points, from `start`.
      std::vector<Run> runs = {};

      /// For each direction: the strength where a difference starts that reads discretization points alone.
      std::array<std::vector<double>, dim - 1> strengths = {};
    };

    template <int n>
    void measure(Sheet &sheet, const Fields &fields);

    const int           reach;
    std::vector<Sheet>  sheets;
    std::vector<double> fluxes;
  };
}
