#include "base/simd/dispatch.h"
#include "input/text.h"
#include "overset/factored_stencils.h"
#include "overset/probes.h"

namespace hime::internal
{
  template <int dim>
  Probes<dim>::Probes(const Overset::Coupling<dim> &coupling)
    : coupling(coupling)
    , mesh(coupling.grid().mesh())
  {
  }

  template <int dim>
  void Probes<dim>::add(const Point<dim> &point, const unsigned int region)
  {
    Assert(!transfers, dealii::ExcMessage("Probes that are connected take no more points."));
    AssertIndexRange(region, mesh.regions.materials.size());
    if (mesh.regions.is_conductor(region))
      return materials.push_back(perfect_conductor);

    const auto stencil = coupling.donors().find(point, region);
    AssertThrow(stencil, Error("No grid covers the point ", coordinates(point), "; choose a smaller grid spacing."));
    add(*stencil);
  }

  template <int dim>
  void Probes<dim>::add(const DonorStencil<dim> &stencil)
  {
    const auto       probe = static_cast<unsigned int>(size());
    const Tile<dim> &tile  = mesh.tiles[stencil.tile];
    materials.push_back(tile.material);
    if (mesh.owns(tile))
      own.push_back(prepare(stencil, probe));
    else
    {
      requests[tile.owner].push_back(stencil);
      awaited[tile.owner].push_back(probe);
    }
  }

  template <int dim>
  void Probes<dim>::connect()
  {
    Processes::Mail<std::size_t> n_points;
    for (const auto &[rank, stencils] : mesh.processes.exchange(std::exchange(requests, {})))
    {
      n_points[rank].resize(mesh.block_lengths.size());
      for (const DonorStencil<dim> &stencil : stencils)
      {
        served[rank].push_back(prepare(stencil, 0));
        ++n_points[rank][mesh.tiles[stencil.tile].material];
      }
    }
    transfers.emplace(mesh.processes, mesh.block_lengths.size(), std::move(n_points));
  }

  template <int dim>
  typename Probes<dim>::Stencil Probes<dim>::prepare(const DonorStencil<dim> &donors, const unsigned int probe)
  {
    Assert(mesh.owns(mesh.tiles[donors.tile]), dealii::ExcInternalError());
    Index<dim> node;
    bool       is_node = !mesh.tiles[donors.tile].patch && donors.derivative < 0;
    for (unsigned int d = 0; d < dim; ++d)
    {
      node[d] = std::clamp(static_cast<int>(std::lround(donors.place[d])), 0, coupling.donors().width - 1);
      is_node &= donors.place[d] == node[d];
    }

    if (const Tile<dim> &tile = mesh.tiles[donors.tile]; is_node)
      return {probe, donors.tile, donors.offset + tile.offset(node) - tile.origin, -1, donors.image};
    weights.push_back(coupling.donors().weights(donors));
    return {probe, donors.tile, donors.offset, static_cast<int>(weights.size()) - 1, donors.image};
  }

  template <int dim>
  double Probes<dim>::evaluate(const Stencil &stencil, const GridFunction &function, const unsigned int component,
                               const bool is_imaginary) const
  {
    const Tile<dim> &tile         = mesh.tiles[stencil.tile];
    const auto       interpolated = [&](const bool of_imaginary)
    {
      const double *values =
        (of_imaginary ? function.imaginary_in(tile.material) : function.in(tile.material))[component] + tile.start +
        stencil.offset;
      if (stencil.weights < 0)
        return *values;
      const auto &own   = weights[stencil.weights];
      const int   width = coupling.donors().width_on(tile);
      if (dim == 2 || width != 5)
        return contract<dim>(values, own, tile.strides, width);

      // The boundary of a patch in 3D has many probes, and reads them in each step.
      double value = 0;
      dispatch(
        [&](auto set)
        {
          value = weighted_cube<set()>(values, {{own[0].data(), own[1].data(), own[dim - 1].data()}}, tile.strides[1],
                                       tile.strides[dim - 1]);
        });
      return value;
    };

    const double sign = stencil.image.sign(function, component);
    if (!function.is_complex() || !stencil.image.has_phase())
      return sign * interpolated(is_imaginary);
    const std::complex<double> value =
      sign * stencil.image.phase_factor(mesh.phases) * std::complex(interpolated(false), interpolated(true));
    return is_imaginary ? value.imag() : value.real();
  }

  template class Probes<2>;
  template class Probes<3>;
}
