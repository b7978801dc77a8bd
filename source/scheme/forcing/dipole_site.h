#pragma once

#include <hime/excitation/source.h>

#include "mesh/mesh.h"
#include "overset/roles.h"

namespace hime::internal
{
  /// A dipole, and the Cartesian grid or the patch on which it acts.
  template <int dim>
  struct DipoleSite
  {
    /// It spreads over this many points along each axis.
    static constexpr int width = 8;

    /// Throws if any of them would lie on a fitted grid too, or beyond the domain.
    DipoleSite(const Mesh<dim> &mesh, const Dipole &dipole);

    const Dipole *dipole;
    Point<dim>    position;
    MaterialId    material;

    /// It has one of the two, unless it lies beyond a mirror plane.
    std::optional<unsigned int> grid, patch;

    /// How much of it lies on the kept side of those planes.
    double share;

    /// The factor on its moment, since `position` may lie in another period than the dipole.
    std::complex<double> phase_factor = 1;
  };

  template <int dim>
  std::vector<DipoleSite<dim>> find_sites(const Mesh<dim> &mesh, const std::vector<const Dipole *> &dipoles)
  {
    std::vector<DipoleSite<dim>> sites;
    sites.reserve(dipoles.size());
    for (const Dipole *dipole : dipoles)
      sites.emplace_back(mesh, *dipole);
    return sites;
  }

  /// For each tile: the discretization points at which the field means what it says, since they lie neither in an
  /// absorber nor next to a dipole or a sharp corner.
  template <int dim>
  std::vector<std::vector<Span>> undisturbed_spans(const Mesh<dim> &mesh, const Roles<dim> &roles,
                                                   const std::vector<DipoleSite<dim>> &sites);
}
