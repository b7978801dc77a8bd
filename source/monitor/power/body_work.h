#pragma once

#include <hime/material/material.h>
#include <hime/scheme/fields.h>

#include "overset/quadrature/quadrature.h"

#include <complex>

namespace hime::internal
{
  /// The power that the bounded bodies take from the field: the integral of ω Im(conj(E) · P) / 2, wherever the
  /// material is not that of the bare slabs.
  template <int dim>
  class BodyWork
  {
  public:
    BodyWork(const Overset::Coupling<dim> &coupling, const Materials &materials);

    /// The number of each piece on this process, from `first_piece` on, and the size of its sample.
    std::vector<std::pair<std::size_t, std::size_t>> start(const Fields &fields, std::size_t first_piece);

    /// For each point, the components of E and then those of P.
    void add_sample(const Fields &fields, double *values) const;

    /// The power times 2/ω, from transformed samples.
    double absorbed(const std::complex<double> *transforms) const;

  private:
    const Mesh<dim> &mesh;

    /// Tile after tile.
    std::vector<WeightedPoint> points;

    unsigned int n_components = 0;
  };
}
