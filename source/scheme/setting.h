#pragma once

#include <hime/overset/coupling.h>

#include "excitation/bare/bare_field.h"
#include "excitation/incident_field.h"
#include "scheme/forcing/dipole_site.h"

namespace hime::internal
{
  /// What stays the same throughout a run, and what follows from that. The parts of the scheme and the monitors share
  /// one. All processes make it together.
  template <int dim>
  struct Setting
  {
    /// Throws if the materials or the sources do not suit the scene.
    Setting(const Overset::Coupling<dim> &coupling, const Materials &materials, const Excitation<dim> &excitation);

    /// The last time before the end at which a source changes by more than a share of its largest change.
    double end_of_sources(double end_time, double share) const;

    const Overset::Coupling<dim> coupling;
    const Mesh<dim>             &mesh;
    const Rules                  rules;
    const Materials              materials;
    const Excitation<dim>        excitation;
    const IncidentField<dim>     incident;

    /// It is there if waves come in through a stretched absorber, or with a Bloch vector.
    const std::optional<BareField> bare;

    const std::vector<DipoleSite<dim>> sites;

    /// For each tile, the points that lie neither in the absorber nor next to a dipole.
    const std::vector<std::vector<Span>> undisturbed;

    /// For each grid, the largest |∇r_k|.
    const std::vector<Tensor<1, dim>> inverse_spacings;

    /// The bands of the sources, looked at finely enough for any wave that the grids could carry.
    const std::vector<SourceBand> bands;

    /// The lowest angular frequency among the spectra, the sources and the transitions of atoms. Without any of them it
    /// is infinite.
    const double lowest_frequency;
  };
}
