#pragma once

#include <hime/scheme/fields.h>

#include "excitation/bare/bare_signals.h"
#include "overset/probes.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// The power that the field less that of the bare slabs carries through the open sides of the domain. It is a Gauss
  /// rule for Im(conj(E) × curl E) / 2ωμ, on the part of each side in each stratum.
  template <int dim>
  class DomainFlux
  {
  public:
    /// The setting must outlive it, and have a bare field with the slabs.
    explicit DomainFlux(const Setting<dim> &setting);

    /// The number of each piece on this process, and the size of its sample. Those numbers lie below `n_pieces`.
    std::vector<std::pair<std::size_t, std::size_t>> layout;
    std::size_t                                      n_pieces = 0;

    std::size_t sample_size() const { return values_of_node * nodes.size(); }

    /// For each node, E and then its curl.
    void add_sample(const Fields &fields, double *values);

    /// The power times 2ω, from transformed samples.
    double outflow(const std::complex<double> *transforms) const;

  private:
    static constexpr std::size_t values_of_node = 6;

    struct Node
    {
      unsigned int axis;

      /// Its area over μ, with the sign of the outward normal.
      double weight;

      /// Row i holds the derivatives of the indices of its donors along axis i.
      Tensor<2, dim> index_gradients;
    };

    void add_side(unsigned int stratum, unsigned int axis, unsigned int side);
    void add_node(unsigned int stratum, unsigned int axis, const Point<dim> &point, double area);

    const Setting<dim> &setting;
    const Mesh<dim>    &mesh;
    std::vector<Node>   nodes;

    /// For each node: E, and its derivative by each index.
    Probes<dim> probes;

    BareSignals bare;
  };
}
