#pragma once

#include "scheme/forcing/dipole_site.h"

#include <map>

namespace hime::internal
{
  /// For each Gauss point of a cell: the real and the imaginary part of the moment for each volume.
  using CellMoments = std::vector<std::array<Vector3, 2>>;

  /// The cells of its patch over which a dipole is spread.
  ///
  /// Within one cell it would have such a near field that a faint tail of its error would outshine the true field in a
  /// body nearby. So it fills a ball that keeps clear of all surfaces. Its density depends only on the radius, so the
  /// field outside the ball is that of a point.
  template <int dim>
  std::map<unsigned int, CellMoments> spread_over_cells(const Mesh<dim> &mesh, const DipoleSite<dim> &site);
}
