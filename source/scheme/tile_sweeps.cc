#include "base/simd/dispatch.h"
#include "material/linear_medium.h"
#include "scheme/boundary/stretched_stencil.h"
#include "scheme/stabilization/dissipation.h"
#include "scheme/sweep.h"
#include "scheme/tile_sweeps.h"

namespace hime::internal
{
  template <int dim>
  TileSweeps<dim>::TileSweeps(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                              const AuxiliaryValues<dim> &auxiliary, const Fields &fields)
    : setting(setting)
    , mesh(setting.mesh)
    , with_charge(with_charge)
    , auxiliary(auxiliary)
    , fields(fields)
    , work(mesh)
    , dipoles(mesh, setting.materials, setting.sites, fields)
    , tile_states(mesh.tiles.size())
  {
    Assert(fields.time_step > 0, dealii::ExcInternalError());
    find_bulk_spans(false);
    choose_step(false);
  }

  template <int dim>
  void TileSweeps<dim>::choose_step(const bool is_start)
  {
    const TimeStep step = {fields.time_step, mesh.discretization.order, is_start};
    responses.clear();
    for (const auto &material : setting.materials)
      responses.push_back(material->response(step));

    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim> &tile     = mesh.tiles[t];
      const Material  &material = *setting.materials[tile.material];
      const TileMedium medium   = {material.permittivity,
                                   material.permeability,
                                   responses[tile.material].get(),
                                   material.n_polarizations(),
                                   material.n_levels(),
                                   static_cast<unsigned int>(material.auxiliary_fields().size()),
                                   material.is_plain() && !is_start,
                                   with_charge[tile.material]};
      const Row        values   = {tile.length,
                                   fields.n_components,
                                   tile.part_of(fields.E),
                                   tile.part_of(fields.E_before),
                                   tile.part_of(fields.P),
                                   tile.part_of(fields.P_before),
                                   tile.part_of(fields.N),
                                   auxiliary.on(tile)};

      TileState<dim> &state = tile_states[t];
      state                 = {step,
                               fields.first_axis,
                               medium,
                               mesh.metrics[t].geometry,
                               dissipation(mesh, tile, material.speed() * setting.inverse_spacings[tile.grid], step),
                               &setting.coupling.roles().spans[t],
                               values};
      if (mesh.is_stretched(tile))
      {
        const auto weights = dissipation_in_absorber(setting, tile, step);
        std::copy_n(weights.begin(), dim - 1, state.dissipation.along.begin());
        if (weights.size() == dim)
          state.dissipation.across.assign(tile.size[dim - 1], weights.back());
      }
      if (!is_start)
      {
        state.forces = dipoles.on(t);
        state.bulk   = bulk.count(t) > 0 ? &bulk[t] : nullptr;
        if (mesh.is_stretched(tile) && medium.is_plain && state.forces == nullptr)
          state.stretched = &(stretched[t] = stretched_stencil(tile, state));
      }
    }
  }

  template <int dim>
  bool TileSweeps<dim>::is_transparent(const MaterialId id) const
  {
    const Material         &material = *setting.materials[id];
    const std::vector<Pole> poles    = linear_part(material).poles;
    return material.is_plain() ||
           (setting.rules.spares_transparent_materials() && mesh.discretization.medium(id).is_neutral &&
            poles.size() == material.n_polarizations() && std::all_of(poles.begin(), poles.end(), is_undamped));
  }

  template <int dim>
  void TileSweeps<dim>::find_bulk_spans(const bool everywhere)
  {
    dissipates_everywhere = everywhere;
    for (const unsigned int t : mesh.own_tiles)
      if (const Tile<dim> &tile = mesh.tiles[t];
          mesh.grids[tile.grid].is_cartesian && !mesh.is_stretched(tile) && is_transparent(tile.material))
      {
        // Where the dissipation ended in the near field of a dipole, it would act as a source.
        const ComponentGrid<dim> &grid       = mesh.grids[tile.grid];
        const bool                has_dipole = std::any_of(setting.sites.begin(), setting.sites.end(),
                                                           [&](const auto &site) { return site.grid == tile.grid; });
        const bool has_edges = mesh.grids.size() + mesh.patches.size() > 1 || grid.has_face(0) || grid.has_face(1);
        bulk[t]              = bulk_spans(mesh, tile, setting.coupling.roles().spans[t],
                                          (everywhere && !grid.has_absorber()) || (has_dipole && has_edges));
      }
  }

  template <int dim>
  void TileSweeps<dim>::prepare(const Demands &demands)
  {
    dipoles.prepare(fields);
    if (demands.dissipates_everywhere != dissipates_everywhere)
      find_bulk_spans(demands.dissipates_everywhere);
    for (const unsigned int t : mesh.own_tiles)
      for (unsigned int c = 0; c < fields.n_components; ++c)
        tile_states[t].uniform_force[c] =
          demands.uniform_force[fields.first_axis + c] / tile_states[t].medium.permittivity;
  }

  template <int dim>
  double TileSweeps<dim>::sweep(const unsigned int tile) const
  {
    const TileState<dim> &state = tile_states[tile];
    Assert(state.fields.E_before.data == mesh.tiles[tile].part_of(fields.E).data,
           dealii::ExcMessage("The fields must have swapped their levels, and the tile not yet."));

    double squares = 0;
    dispatch(
      [&](auto set)
      {
        if (state.stretched != nullptr)
          squares = sweep_stretched<set()>(state, work.arrays);
        else if (state.has_one_stencil())
          squares = sweep_bulk<set()>(state, work.arrays);
        else
          squares = internal::sweep<set()>(state, work.arrays);
      });
    if (state.has_one_stencil() && state.forces != nullptr)
      DipoleForces<dim>::push(state);
    return squares;
  }

  template <int dim>
  void TileSweeps<dim>::swap_levels(const unsigned int tile)
  {
    Row &values = tile_states[tile].fields;
    std::swap(values.E, values.E_before);
    std::swap(values.P, values.P_before);
  }

  template class TileSweeps<2>;
  template class TileSweeps<3>;
}
