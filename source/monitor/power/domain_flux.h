#pragma once

#include <hime/scheme/fields.h>

#include "excitation/bare/bare_signals.h"
#include "monitor/power/far_amplitude.h"
#include "monitor/sampling/weighted_sums.h"
#include "overset/probes.h"
#include "scheme/setting.h"

namespace hime::internal
{
  /// The power that leaves through the open sides of the domain. It is a Gauss rule for Im(conj(E) × curl E) / 2ωμ, on
  /// the part of each side in each stratum.
  ///
  /// The field of the bare slabs is left out. Where that is not known, or the sides are not open, the incident wave is
  /// left out at the end through which it enters.
  ///
  /// In 3D the sides move out to those of the patches, and what the field loses in the slabs on the way is added.
  template <int dim>
  class DomainFlux
  {
  public:
    using Complex = std::complex<double>;

    /// For the lower and the upper side along each axis.
    using BySide = std::array<std::array<double, 2>, dim>;

    /// The setting must outlive it.
    explicit DomainFlux(const Setting<dim> &setting);

    /// The numbers of the pieces lie below `n_pieces`.
    SampleLayout layout;
    std::size_t  n_pieces = 0;

    /// For each node on a side, E and then its curl. The nodes within slabs follow, with E and perhaps P.
    void add_sample(const Fields &fields, double *values);

    /// The power times 2ω, from transformed samples.
    BySide outflows(const Complex *transforms, double omega) const;
    double outflow(const Complex *transforms, double omega) const;

    /// What the nodes of this process send in a direction, in which the stack must be open. By reciprocity, it is their
    /// reaction with the plane waves that come from there. The slabs must be passive.
    FarAmplitude far_amplitude(const Complex *transforms, const Vector3 &direction, double omega) const;

    const Stack stack;

  private:
    struct Node
    {
      unsigned int axis, side, plane;
      Point<dim>   position;

      /// Its area over μ, with the sign of the outward normal.
      double weight;

      /// Row i holds the derivatives of the indices of its donors along axis i.
      Tensor<2, dim> index_gradients;
    };

    /// It counts for the side beyond which it lies.
    struct NodeInSlab
    {
      unsigned int axis, side, stratum;
      double       volume;
    };

    std::size_t sample_size() const { return 6 * nodes.size() + values_in_slab * nodes_of_loss.size(); }

    /// Cuts a box, which may be flat, into pieces. It calls `add_node(point, donors, weight)` for those of this
    /// process.
    template <typename Function>
    void add_panels(unsigned int stratum, const Box<dim> &box, const Function &add_node);

    void add_side(unsigned int stratum, unsigned int axis, unsigned int side);
    void add_loss(unsigned int stratum, const Box<dim> &box);

    /// Whether the incident light is left out beyond a side of a stratum.
    bool is_lit(unsigned int stratum, unsigned int axis, unsigned int side) const;

    /// Asks for a quantity of the bare field, which is taken from three values of the sample.
    void leave_out(std::size_t first_value, unsigned int stratum, const Point<dim> &point, unsigned int quantity);

    void subtract_incident_light(double time, double *values);

    const Setting<dim> &setting;
    const Mesh<dim>    &mesh;

    /// The loss in slabs that are not passive cannot be told from E alone.
    const std::size_t values_in_slab;

    std::vector<Node>       nodes;
    std::vector<NodeInSlab> nodes_of_loss;

    /// Many nodes share their stratum and their x. This numbers those planes.
    std::map<std::pair<unsigned int, double>, unsigned int> planes;

    /// For each node: E, and its derivative by each index.
    Probes<dim> probes;

    Probes<dim> probes_of_loss;

    /// With the place in the sample of each of its signals.
    std::optional<BareSignals> bare;
    std::vector<std::size_t>   places_of_bare;

    /// Without a bare field the waves travel along x. These are E and its curl on each plane.
    std::vector<std::array<Vector3, 2>> incident;
  };
}
