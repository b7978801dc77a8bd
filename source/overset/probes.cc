#include "base/text.h"
#include "overset/probes.h"

namespace hime::internal
{
  namespace
  {
    /// Sums over the first `n_directions` directions.
    template <int n_directions, typename Weights, typename Strides>
    double contract(const double *values, const Weights &weights, const Strides &strides, const int width)
    {
      if constexpr (n_directions == 0)
        return *values;
      else
      {
        double sum = 0;
        for (int i = 0; i < width; ++i)
          sum += weights[n_directions - 1][i] *
                 contract<n_directions - 1>(values + i * strides[n_directions - 1], weights, strides, width);
        return sum;
      }
    }
  }

  template <int dim>
  Probes<dim>::Probes(const Overset::Coupling<dim> &coupling)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
  {
  }

  template <int dim>
  void Probes<dim>::add(const Point<dim> &point, const unsigned int region)
  {
    if (mesh.regions.is_conductor(region))
      return probes.push_back({0, -1, -1});

    const Donors<dim> &donors  = coupling.donors();
    const auto         stencil = donors.find(point, region);
    AssertThrow(stencil, Error("No grid covers the point ", coordinates(point), "; choose a smaller grid spacing."));

    Index<dim> node;
    bool       is_node = true;
    for (unsigned int d = 0; d < dim; ++d)
    {
      node[d] = std::clamp(static_cast<int>(std::lround(stencil->place[d])), 0, donors.width - 1);
      is_node &= stencil->place[d] == node[d];
    }

    const Tile<dim> &tile = mesh.tiles[stencil->tile];
    if (is_node)
      probes.push_back({stencil->tile, stencil->offset + tile.offset(node) - tile.origin, -1});
    else
    {
      probes.push_back({stencil->tile, stencil->offset, static_cast<int>(weights.size())});
      weights.push_back(donors.weights(*stencil));
    }
  }

  template <int dim>
  double Probes<dim>::value(const std::size_t probe, const GridFunction &function, const unsigned int component) const
  {
    const Probe &own = probes[probe];
    if (own.offset < 0)
      return 0;

    const Tile<dim> &tile   = mesh.tiles[own.tile];
    const double    *values = tile.part_of(function)[component] + own.offset;
    return own.weights < 0 ? *values
                           : contract<dim>(values, weights[own.weights], tile.strides, coupling.donors().width);
  }

  template class Probes<2>;
  template class Probes<3>;
}
