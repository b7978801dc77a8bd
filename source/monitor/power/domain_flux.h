#pragma once

#include <hime/scheme/fields.h>

#include "excitation/bare/bare_signals.h"
#include "overset/probes.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// The power that the field less that of the bare slabs carries through the open sides of the domain. It is a Gauss
  /// rule for Im(conj(E) × curl E) / 2ωμ, on the part of each side in each stratum.
  ///
  /// In 3D the sides move out to those of the patches, and what that field loses in the slabs on the way is added.
  template <int dim>
  class DomainFlux
  {
  public:
    /// The setting must outlive it, and have a bare field with the slabs.
    explicit DomainFlux(const Setting<dim> &setting);

    /// The number of each piece on this process, and the size of its sample. Those numbers lie below `n_pieces`.
    std::vector<std::pair<std::size_t, std::size_t>> layout;
    std::size_t                                      n_pieces = 0;

    std::size_t sample_size() const { return values_of_node * nodes.size() + 3 * nodes_of_loss.size(); }

    /// For each node on a side, E and then its curl. E at the nodes within slabs follows.
    void add_sample(const Fields &fields, double *values);

    /// The power times 2ω, from transformed samples.
    double outflow(const std::complex<double> *transforms, double omega) const;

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

    struct NodeInSlab
    {
      unsigned int stratum;
      double       volume;
    };

    /// Cuts a box, which may be flat, into pieces. It calls `add_node(point, donors, weight)` for those of this
    /// process.
    template <typename Function>
    void add_panels(unsigned int stratum, const Box<dim> &box, const Function &add_node);

    void add_side(unsigned int stratum, unsigned int axis, unsigned int side);
    void add_loss(unsigned int stratum, const Box<dim> &box);

    const Setting<dim>     &setting;
    const Mesh<dim>        &mesh;
    std::vector<Node>       nodes;
    std::vector<NodeInSlab> nodes_of_loss;

    /// For each node: E, and its derivative by each index.
    Probes<dim> probes;

    Probes<dim> probes_of_loss;

    BareSignals bare;
  };
}
