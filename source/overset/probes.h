#pragma once

#include <hime/overset/coupling.h>

#include "overset/donors.h"

namespace hime::internal
{
  /// Evaluates grid functions at fixed points of space, to the order of the scheme. Their halos must be up to date.
  template <int dim>
  class Probes
  {
  public:
    explicit Probes(const Overset::Coupling<dim> &coupling);

    /// Adds a point in a region, or on its surface. In a conductor all values are zero.
    void add(const Point<dim> &point, unsigned int region);

    std::size_t size() const { return probes.size(); }
    MaterialId  material(const std::size_t probe) const
    {
      return probes[probe].offset < 0 ? perfect_conductor : mesh.tiles[probes[probe].tile].material;
    }

    double value(std::size_t probe, const GridFunction &function, unsigned int component) const;

  private:
    using Weights = typename Donors<dim>::Weights;

    struct Probe
    {
      unsigned int tile;

      /// Negative in a conductor.
      int offset;

      /// Negative if the point is a grid point, as most of a picture's are.
      int weights;
    };

    const Overset::Coupling<dim> coupling;
    const Mesh<dim>             &mesh;
    std::vector<Probe>           probes;
    std::vector<Weights>         weights;
  };
}
