#include "monitor/power/body_work.h"
#include "overset/roles.h"

namespace hime::internal
{
  template <int dim>
  BodyWork<dim>::BodyWork(const Setting<dim> &setting, const Scope scope)
    : mesh(setting.mesh)
  {
    const Regions<dim> &regions    = mesh.regions;
    const auto          may_absorb = [&](const Tile<dim> &tile)
    {
      const Material &material = *setting.materials[tile.material];
      if (scope == Scope::whole_domain)
        return !is_lossless(material);
      return material.n_polarizations() > 0 && (tile.patch || mesh.grids[tile.grid].region >= regions.strata.size());
    };
    if (std::none_of(mesh.tiles.begin(), mesh.tiles.end(), may_absorb))
      return;

    const GridFunction volumes   = volume_weights(setting.coupling);
    const auto         add_point = [&](const Tile<dim> &tile, const int offset)
    {
      const double volume = tile.part_of(volumes)[0][offset];
      if (volume != 0 && may_absorb(tile) &&
          (scope == Scope::whole_domain ||
           tile.material != regions.materials[regions.stratum_at(mesh.position(tile, offset)[0])]))
        points.push_back({tile.number, offset, mesh.symmetry.n_copies() * volume});
    };
    for_each_point_with_patches(mesh, setting.coupling.roles(), add_point);
  }

  template <int dim>
  SampleLayout BodyWork<dim>::start(const Fields &fields, const std::size_t first_piece)
  {
    n_components = fields.n_components;
    SampleLayout layout;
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
  double BodyWork<dim>::absorbed_at(const std::size_t point, const std::complex<double> *const transforms) const
  {
    const std::complex<double> *const E   = transforms + 2 * n_components * point;
    double                            sum = 0;
    for (unsigned int c = 0; c < n_components; ++c)
      sum += (std::conj(E[c]) * E[n_components + c]).imag();
    return points[point].weight * sum;
  }

  template <int dim>
  double BodyWork<dim>::absorbed(const std::complex<double> *const transforms) const
  {
    double sum = 0;
    for (std::size_t point = 0; point < points.size(); ++point)
      sum += absorbed_at(point, transforms);
    return mesh.processes.sum(sum);
  }

  template class BodyWork<2>;
  template class BodyWork<3>;
}
