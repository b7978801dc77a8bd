#pragma once

#include <hime/excitation/source.h>
#include <hime/material/material.h>

#include "scheme/stabilization/balance/moments.h"

namespace hime::internal
{
  /// The moments of D over a region, or over a part of one.
  template <int dim>
  struct RegionMoments
  {
    /// This process's share, in the region's own frame. The dipoles count only if there is a `time`. The moments along
    /// the axes that are not `wanted` may be left out.
    Moments<dim> operator()(const GridFunction &E, const GridFunction &P, const std::optional<double> time,
                            const std::array<bool, 3> &wanted) const
    {
      const unsigned int n_components = E.n_components(material);
      Moments<dim>       moments;
      for (unsigned int c = 0; c < n_components; ++c)
        if (wanted[first_axis + c])
          moments[first_axis + c] = permittivity * rule(E.in(material)[c]);
      for (unsigned int c = 0; c < P.n_components(material); ++c)
        if (wanted[first_axis + c % n_components])
          moments[first_axis + c % n_components] += rule(P.in(material)[c]);
      for (const auto &[dipole, place] : dipoles)
        for (unsigned int axis = 0; axis < 3 && time; ++axis)
          moments[axis] += dipole->moment(*time)[axis] * place;
      return moments;
    }

    MaterialId      material;
    double          permittivity;
    unsigned int    first_axis;
    Frame<dim>      frame;
    MomentRule<dim> rule = {};

    /// Only the first process has any.
    std::vector<std::pair<const Dipole *, Monomials<dim>>> dipoles = {};
  };
}
