#pragma once

#include <hime/excitation/excitation.h>

#include "excitation/bare/bare_field.h"
#include "excitation/incident_field.h"
#include "mesh/mesh.h"

namespace hime::internal
{
  /// The field by which waves come in through stretched absorbers or with a Bloch vector, if they do. Throws if a wave
  /// cannot travel through the scene as it is asked to. The sources must outlive the result.
  template <int dim>
  std::optional<BareField> find_bare_field(const Mesh<dim> &mesh, const Materials &materials,
                                           const Excitation<dim> &excitation, const IncidentField<dim> &incident);

  /// Whether a tile holds the field less the bare one. All in a stretched absorber do if the bare field has the slabs.
  /// If not, only those beyond the end at which the waves enter do, and the others carry them along.
  template <int dim>
  bool holds_scattered_field(const Mesh<dim> &mesh, const BareField &bare, const Tile<dim> &tile);
}
