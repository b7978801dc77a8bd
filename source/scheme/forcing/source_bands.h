#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>

#include "excitation/band.h"
#include "mesh/mesh.h"

namespace hime::internal
{
  /// The bands of all sources, looked at finely enough for any wave that the grids could carry.
  template <int dim>
  std::vector<SourceBand> source_bands(const Mesh<dim> &mesh, const Materials &materials,
                                       const Excitation<dim> &excitation)
  {
    const MaterialId        entrance = mesh.regions.materials[0];
    const double            speed    = materials[entrance == perfect_conductor ? 0 : entrance]->speed();
    std::vector<SourceBand> bands;
    for (const auto &source : excitation.sources)
      if (const auto band = band_of(
            *source, {-mesh.regions.domain.upper[0] / speed, mesh.discretization.largest_spacing() / speed / 2}))
        bands.push_back(*band);
    return bands;
  }
}
