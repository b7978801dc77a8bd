#include "monitor/power/body_work.h"
#include "overset/roles.h"

namespace hime::internal
{
  template <int dim>
  BodyWork<dim>::BodyWork(const Overset::Coupling<dim> &coupling, const Materials &materials)
    : mesh(coupling.grid().mesh())
  {
    const Regions<dim> &regions    = mesh.regions;
    const auto          may_absorb = [&](const Tile<dim> &tile)
    {
      return materials[tile.material]->n_polarizations() > 0 &&
             (tile.patch || mesh.grids[tile.grid].region >= regions.strata.size());
    };
    if (std::none_of(mesh.tiles.begin(), mesh.tiles.end(), may_absorb))
      return;

    const GridFunction volumes = volume_weights(coupling);
    for_each_point_with_patches(mesh, coupling.roles(),
                                [&](const Tile<dim> &tile, const int offset)
                                {
                                  if (const double volume = tile.part_of(volumes)[0][offset];
                                      volume != 0 && may_absorb(tile) &&
                                      tile.material !=
                                        regions.materials[regions.stratum_at(mesh.position(tile, offset)[0])])
                                    points.push_back({tile.number, offset, mesh.symmetry.n_copies() * volume});
                                });
  }

  template <int dim>
  std::vector<std::pair<std::size_t, std::size_t>> BodyWork<dim>::start(const Fields     &fields,
                                                                        const std::size_t first_piece)
  {
    n_components = fields.n_components;
    std::vector<std::pair<std::size_t, std::size_t>> layout;
    for (const WeightedPoint &point : points)
    {
      if (layout.empty() || layout.back().first != first_piece + point.tile)
        layout.emplace_back(first_piece + point.tile, 0);
      layout.back().second += 2 * n_components;
    }
    return layout;
  }

  template <int dim>
  void BodyWork<dim>::add_sample(const Fields &fields, double *values) const
  {
    for (const auto &[t, offset, volume] : points)
    {
      const Tile<dim> &tile = mesh.tiles[t];
      const Components E = tile.part_of(fields.E), P = tile.part_of(fields.P);
      for (unsigned int c = 0; c < n_components; ++c)
      {
        values[c] += E[c][offset];
        for (unsigned int part = c; part < fields.P.n_components(tile.material); part += n_components)
          values[n_components + c] += P[part][offset];
      }
      values += 2 * n_components;
    }
  }

  template <int dim>
  double BodyWork<dim>::absorbed(const std::complex<double> *transforms) const
  {
    double sum = 0;
    for (const WeightedPoint &point : points)
    {
      for (unsigned int c = 0; c < n_components; ++c)
        sum += point.weight * (std::conj(transforms[c]) * transforms[n_components + c]).imag();
      transforms += 2 * n_components;
    }
    return mesh.processes.sum(sum);
  }

  template class BodyWork<2>;
  template class BodyWork<3>;
}
