#pragma once

#include <hime/base/section.h>
#include <hime/scheme/fields.h>

#include "excitation/bare/bare_signals.h"
#include "excitation/incident_field.h"
#include "overset/probes.h"

#include <complex>

namespace hime::internal
{
  /// Planes of grid points in linear materials, through which power flows.
  ///
  /// At one frequency, the Poynting vector differs from Σ_c Im(conj(E_c) ∇E_c) / 2ωμ by a curl. So through a closed
  /// surface or a periodic plane, the flux needs only E and its normal derivative.
  template <int dim>
  class FluxPlanes
  {
  public:
    using Complex = std::complex<double>;

    /// The points of a stratum's grid from `first` up to and with `last`, which agree in the direction `across`.
    struct Plane
    {
      unsigned int stratum, across;
      Index<dim>   first, last;

      /// 1 if power counts along that direction, and -1 if against it.
      double sign;

      /// Whether its samples leave out the incident wave.
      bool is_scattered;
    };

    /// One at each open end of a domain with periodic sides, the lower first. `origin` starts the message if it is no
    /// such domain.
    static std::vector<Plane> at_ends(const Section &origin, const Mesh<dim> &mesh);

    /// It keeps references to the incident field, and to the bare one that stands for it in a material with poles or
    /// with a Bloch vector.
    FluxPlanes(const Overset::Coupling<dim> &coupling, std::vector<Plane> planes,
               const IncidentField<dim> &incident_field, const std::optional<BareField> &bare_field = std::nullopt);

    /// The number of each piece on this process, and the size of its sample.
    std::vector<std::pair<std::size_t, std::size_t>> start(const Fields &fields);

    /// For each point, the components of E and then those of its derivative.
    void add_sample(const Fields &fields, double *values);

    /// For each plane, the flux times 2ωμ of transformed samples, with the wave `added` exp(ikx) on top.
    std::vector<double> fluxes(const std::vector<Complex> &transforms, const std::array<Complex, 3> &added,
                               double k) const;

    /// The same for those planes, and for the one wave in the samples that has a wave vector along them.
    std::vector<double> fluxes_of_order(const std::vector<Complex> &transforms, const Vector3 &lateral) const;

  private:
    struct Node
    {
      unsigned int plane;
      double       area;
      Point<dim>   position;
    };

    void add_row(unsigned int plane, const Index<dim> &first, unsigned int along, std::size_t number);

    /// The weights of a probe in the value of its node, and in the derivative.
    std::array<double, 2> weights_of(std::size_t probe) const;

    const Mesh<dim>          &mesh;
    const std::vector<Plane>  planes;
    const IncidentField<dim> &incident_field;

    /// Each node has `width` probes, along its normal.
    const int         width;
    std::vector<Node> nodes;
    Probes<dim>       probes;

    /// For each probe its place among those that differ to the incident wave, and for each of those the incident field.
    std::vector<unsigned int>          lines;
    std::vector<std::array<double, 3>> places;
    std::vector<Vector3>               incident;
    std::optional<BareSignals>         bare;

    std::vector<std::pair<std::size_t, std::size_t>> nodes_in_rows;
    unsigned int                                     first_axis = 0, n_components = 0;
  };
}
