#pragma once

#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include "excitation/incident_field.h"
#include "mesh/mesh.h"

#include <complex>

namespace hime::internal
{
  /// The flux out of the box of all points within the absorber, as the scheme itself counts it.
  ///
  /// With the stencil L of a step, Green's formula on the grid turns ∮ (g ∂u/∂n - u ∂g/∂n) dS into the sum of
  /// L_ij (g_j u_i - u_j g_i), over the points j in the box and i outside. Unlike a rule of quadrature it has no error
  /// of its own. That matters around a small body, whose near field is far larger than the part that carries power.
  template <int dim>
  class FluxBox
  {
  public:
    using Complex   = std::complex<double>;
    using Amplitude = std::array<Complex, 3>;

    /// It keeps a reference to the incident field.
    FluxBox(const Overset::Coupling<dim> &coupling, const IncidentField<dim> &incident_field, double time_step);

    /// The number of each piece on this process, and the size of its sample.
    std::vector<std::pair<std::size_t, std::size_t>> start(const Fields &fields);

    /// For each point j, the components of u_j and then those of Σ L_ij u_i. u is E less the incident wave.
    void add_sample(const Fields &fields, double *values);

    /// The power times 2ωμ that transformed samples carry outwards, with the wave `added` exp(ikx) on top.
    double outflow(const std::vector<Complex> &transforms, const Amplitude &added, double k) const;

    /// The same for the scattered field alone.
    double scattered(const std::vector<Complex> &transforms, double k) const;

    /// The square of the transverse part of the far field in a direction, which is μ times a FarAmplitude.
    double far_field_square(const std::vector<Complex> &transforms, const Tensor<1, dim> &direction, double k) const;

  private:
    /// A term of the stencil that leaves the box.
    struct Link
    {
      Index<dim>     step;
      Tensor<1, dim> way;
      double         weight;
    };

    struct Node
    {
      int offset, line;

      /// The number of its list of links.
      unsigned int kind;

      Point<dim> position;

      /// It is below 1 on a mirror plane.
      double share;
    };

    /// For each kind of node, Σ L_ij exp(i wave · (x_i - x_j)).
    std::vector<Complex> link_sums(const Tensor<1, dim> &wave) const;

    /// At order 4 the stencil holds the correction for the time step, which multiplies the flux of any wave by sin(ω
    /// dt) / (ω dt).
    double stencil_factor(double k) const;

    /// What the nodes of this process add to the far field in a direction.
    Amplitude far_field(const std::vector<Complex> &transforms, const Tensor<1, dim> &direction, double k) const;

    const Mesh<dim>          &mesh;
    const IncidentField<dim> &incident_field;
    const double              time_step;
    Box<dim>                  box;

    std::vector<std::vector<Link>> kinds;

    /// By tile.
    std::map<unsigned int, std::vector<Node>> nodes;

    /// On each line of the grid's last index.
    std::vector<Vector3> incident;

    unsigned int first_axis = 0, n_components = 0;
  };
}
