#pragma once

#include "scheme/stabilization/balance/moments.h"
#include "scheme/stabilization/static_modes.h"

namespace hime::internal
{
  /// For a linear field v without divergence, the nodes that measure or push on one closed surface. Where v has no
  /// curl, ψ is its potential, with a mean of zero on the surface. All processes make each call.
  template <int dim>
  class SurfaceNodes
  {
  public:
    SurfaceNodes(const Overset::Coupling<dim> &coupling, const Materials &materials, const Face &outer_face);

    /// For `factor` times ∮ ψ D · n.
    std::vector<VectorNode> moment_of_charge(const Moments<dim> &v, const Frame<dim> &frame, double factor = 1) const;

    /// The change of E under a force ψ n on the surface. It keeps normal D continuous.
    std::vector<VectorNode> push_across(const Moments<dim> &v, const Frame<dim> &frame) const;

    /// The same for a force on the surface that has the net force and the moments of v filling the inside. On a perfect
    /// conductor, where no force along the surface can act, it is the one across.
    std::vector<VectorNode> push_on_body(const Moments<dim> &v, const Frame<dim> &frame) const;

    const Face          face;
    const Surface<dim> &surface;
    const bool          is_conductor;

    /// The planes that cut it, and the axes along which they let a uniform field stand.
    const Cuts                cuts;
    std::vector<unsigned int> axes;

    /// Those of the outer face.
    const std::vector<WeightedPoint> weights;

  private:
    struct Node
    {
      MaterialId material;
      int        place;
      double     weight;

      /// From the centre of the surface.
      Tensor<1, dim> way;

      Vector3 normal;
    };

    std::vector<Node> located(const std::vector<WeightedPoint> &weighted) const;

    /// At each of the nodes.
    std::vector<double> potentials(const Moments<dim> &v, const Frame<dim> &frame,
                                   const std::vector<Node> &nodes) const;

    const Mesh<dim> &mesh;
    const Materials  materials;

    /// The nodes of the integral, and the discretization points on both faces.
    std::vector<Node> areas, points;

    /// The depth of the half cells on both sides together, and the same weighted by ε.
    double depth = 0, inertia = 0;
  };
}
