#include "scheme/stabilization/static_modes.h"

namespace hime::internal
{
  Sum sum_of_D(const std::vector<VectorNode> &nodes, const Materials &materials, const unsigned int first_axis,
               const GridFunction &E, const GridFunction &P)
  {
    Sum sum;
    for (const auto &[material, place, vector] : nodes)
    {
      AssertIndexRange(place, E.in(material).stride);
      const unsigned int n    = E.n_components(material);
      double             term = 0;
      for (unsigned int c = 0; c < n; ++c)
      {
        double D = materials[material]->permittivity * E.in(material)[c][place];
        for (unsigned int part = c; part < P.n_components(material); part += n)
          D += P.in(material)[part][place];
        term += vector[first_axis + c] * D;
      }
      sum.value += term;
      sum.size += std::abs(term);
    }
    return sum;
  }

  template <int dim>
  std::vector<Face> faces_of_conductors(const Regions<dim> &regions, const Materials &materials)
  {
    std::vector<Face> faces;
    for (unsigned int particle = 0; particle < regions.particles.size(); ++particle)
      for (unsigned int s = 0; s < regions.particles[particle].surfaces.size(); ++s)
      {
        const Surface<dim> &surface = regions.particles[particle].surfaces[s];
        if (const bool is_inside = conducts(regions, materials, surface.inside);
            is_inside != conducts(regions, materials, surface.outside))
          faces.push_back({particle, s, is_inside});
      }
    return faces;
  }

  template std::vector<Face> faces_of_conductors(const Regions<2> &, const Materials &);
  template std::vector<Face> faces_of_conductors(const Regions<3> &, const Materials &);
}
