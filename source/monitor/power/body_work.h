#pragma once

#include <hime/scheme/fields.h>

#include "monitor/sampling/weighted_sums.h"
#include "overset/quadrature/quadrature.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// The power that matter takes from the field: the integral of ω Im(conj(E) · P) / 2.
  template <int dim>
  class BodyWork
  {
  public:
    /// The bounded bodies are wherever the material is not that of the bare slabs.
    enum class Scope
    {
      bounded_bodies,
      whole_domain
    };

    BodyWork(const Setting<dim> &setting, Scope scope);

    /// The numbers of its pieces start from `first_piece`.
    SampleLayout start(const Fields &fields, std::size_t first_piece);

    /// For each point, the components of E and then those of P.
    void add_sample(const Fields &fields, double *values) const;

    /// The power times 2/ω, from transformed samples.
    double absorbed(const std::complex<double> *transforms) const;

    /// The share of one of the points in that.
    double absorbed_at(std::size_t point, const std::complex<double> *transforms) const;

    /// Those of this process, tile after tile. Their weights count their images in the mirror planes too.
    std::vector<WeightedPoint> points;

  private:
    const Mesh<dim> &mesh;
    unsigned int     n_components = 0;
  };
}
