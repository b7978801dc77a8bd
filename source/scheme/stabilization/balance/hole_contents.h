#pragma once

#include <hime/scheme/fields.h>

#include "scheme/forcing/dipole_site.h"
#include "scheme/stabilization/balance/region_moments.h"
#include "scheme/stabilization/balance/surface_nodes.h"

namespace hime::internal
{
  /// The outer faces of a particle and of all within it, but for those that a perfect conductor shields or a mirror
  /// drops. The outermost comes first.
  template <int dim>
  std::vector<Face> faces_in(const Mesh<dim> &mesh, unsigned int particle);

  /// The means to integrate over the regions and the surfaces in a hole.
  template <int dim>
  struct HoleContents
  {
    /// `weights` are those of the hole with all these regions. All processes call it.
    HoleContents(const Overset::Coupling<dim> &coupling, const Materials &materials, const Hole<dim> &hole,
                 const std::vector<WeightedPoint> &weights, const std::vector<DipoleSite<dim>> &sites,
                 const Fields &fields);

    /// That of the whole hole. Each region has one of the same size around its own centre.
    const Frame<dim> frame;

    /// By their numbers. That around the bodies counts only as far as the hole reaches.
    std::map<unsigned int, std::shared_ptr<const RegionMoments<dim>>> regions;

    /// For each particle of the hole, those of faces_in().
    std::vector<std::vector<SurfaceNodes<dim>>> bodies;
  };
}
