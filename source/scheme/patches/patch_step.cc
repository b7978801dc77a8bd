#include "patch/planar_space.h"
#include "patch/solid/solid_space.h"
#include "scheme/forcing/dipole_forces.h"
#include "scheme/patches/patch_step.h"

namespace hime::internal
{
  template <int dim>
  template <typename Function>
  void PatchStep<dim>::for_each_tile(const Function &function) const
  {
    std::ptrdiff_t first = 0;
    for (const unsigned int t : patch.tiles)
      if (setting.mesh.owns(setting.mesh.tiles[t]))
      {
        function(setting.mesh.tiles[t], first);
        first += setting.mesh.tiles[t].length;
      }
  }

  template <int dim>
  PatchStep<dim>::PatchStep(const Setting<dim> &setting, const unsigned int number,
                            const AuxiliaryValues<dim> &auxiliary, Fields &fields, const Processes *const group,
                            const std::list<PatchStep> &earlier)
    : setting(setting)
    , number(number)
    , patch(setting.mesh.patches[number])
    , own_part{patch, {}, group}
    , auxiliary(auxiliary)
    , fields(fields)
    , responses(setting.materials.size())
  {
    for (const auto &cell : patch.cells)
    {
      if (setting.mesh.owns(setting.mesh.tiles[cell.tile]))
        own_part.cells.push_back(&cell);
      for (const bool is_start : {false, true})
        if (auto &response = responses[cell.material][is_start ? 1 : 0]; !response)
          response =
            setting.materials[cell.material]->response({fields.time_step, setting.mesh.discretization.order, is_start});
    }
    for_each_tile([&](const Tile<dim> &tile, const std::ptrdiff_t first) { length = first + tile.length; });
    for (Fields *const own : real_fields(fields))
    {
      RealField &part = parts.emplace_back(RealField{*own});
      for (Components *array : {&part.E, &part.W, &part.drive.F, &part.drive.F_t, &part.drive.F_tt})
        *array = pool.allocate(fields.n_components, length);
    }

    add_waves(earlier);
    for (const DipoleSite<dim> &site : setting.sites)
      if (site.patch == number)
        add_source(site);
  }

  template <int dim>
  void PatchStep<dim>::add_waves([[maybe_unused]] const std::list<PatchStep> &earlier)
  {
    const std::vector<PatchMedium> media  = measure_media();
    const Vector3                 &phases = setting.mesh.phases;
    if constexpr (dim == 2)
    {
      if (fields.first_axis == 0)
        waves.emplace_back(std::make_unique<PlanarSpace>(own_part, true), 0, media, fields, phases);
      if (fields.first_axis + fields.n_components == 3)
        waves.emplace_back(std::make_unique<PlanarSpace>(own_part, false), fields.n_components - 1, media, fields,
                           phases);
    }
    else
    {
      const auto twin = std::find_if(earlier.begin(), earlier.end(),
                                     [&](const PatchStep &step) { return are_alike(patch, step.patch); });
      waves.emplace_back(SolidSpace::create(own_part, twin == earlier.end() ? nullptr
                                                                            : dynamic_cast<const SolidSpace *>(
                                                                                twin->waves.front().curl.space.get())),
                         0, media, fields, phases);
    }
  }

  template <int dim>
  std::vector<PatchMedium> PatchStep<dim>::measure_media()
  {
    std::vector<PatchMedium> media;
    for (const auto &material : setting.materials)
      media.push_back({material->permittivity, material->permeability, 1, material->is_plain()});
    for_each_tile(
      [&](const Tile<dim> &tile, std::ptrdiff_t /*first*/)
      {
        // E_tt is linear in F, so one push on a point at rest shows the factor.
        const Material  &material = *setting.materials[tile.material];
        ArrayPool        scratch;
        const Components zero = scratch.allocate(1 + material.n_polarizations(), 1), F = scratch.allocate(2, 1);
        Row              rest = row_of(fields, tile);
        rest                  = {1, 1, zero, zero, zero, zero, rest.N, rest.auxiliary};
        F[1][0]               = 1;
        for (const unsigned int push : {0, 1})
          responses[tile.material][0]->accelerate(rest, {F[push], F.stride});
        media[tile.material].inertia = F[1][0] - F[0][0];
      });
    return media;
  }

  template <int dim>
  void PatchStep<dim>::add_source(const DipoleSite<dim> &site)
  {
    Cloud &cloud = sources.emplace_back(Cloud{&site, {}});
    for (auto &[cell, moments] : spread_over_cells(setting.mesh, site))
      if (const auto own = std::find(own_part.cells.begin(), own_part.cells.end(), &patch.cells[cell]);
          own != own_part.cells.end())
        cloud.cells.emplace_back(
          waves.front().curl.space->layout.place(own - own_part.cells.begin(), 0, patch.points_of_cell()),
          std::move(moments));
  }

  template <int dim>
  Row PatchStep<dim>::row_of(const Fields &own, const Tile<dim> &tile) const
  {
    return {tile.length,         own.n_components,           tile.part_of(own.E_before),
            tile.part_of(own.E), tile.part_of(own.P_before), tile.part_of(own.P),
            tile.part_of(own.N), auxiliary.on(tile)};
  }

  template <int dim>
  void PatchStep<dim>::push_boundary(const unsigned int part, const Vector3 *const values)
  {
    for (Wave &wave : waves)
    {
      ImplicitCurl::Levels &levels = wave.levels[part];
      std::rotate(levels.begin(), levels.begin() + 1, levels.end());
      for (std::size_t term = 0; term < levels[2].size(); ++term)
      {
        const Vector3 *const own = values + 2 * wave.curl.space->boundary[term].point;
        levels[2][term]          = wave.curl.trace_of(term, own[0], own[1]);
      }
    }
  }

  template <int dim>
  void PatchStep<dim>::set_forces(const RealField &part, const Vector3 &uniform_force, const bool is_start) const
  {
    const Drive &drive = part.drive;
    for (unsigned int c = 0; c < fields.n_components; ++c)
    {
      for_each_tile(
        [&](const Tile<dim> &tile, const std::ptrdiff_t first)
        {
          std::fill_n(drive.F[c] + first, tile.length,
                      uniform_force[fields.first_axis + c] / setting.materials[tile.material]->permittivity);
        });
      std::fill_n(drive.F_t[c], length, 0);
      std::fill_n(drive.F_tt[c], length, 0);
    }

    // A dipole is a part of P. The curls find the field of its charge by themselves.
    for (std::size_t s = 0; s < sources.size() && !is_start; ++s)
    {
      const DipoleSite<dim>      &site = *sources[s].site;
      const std::array<double, 5> jet =
        waveform_derivatives(*site.dipole, fields.time() - fields.time_step, fields.time_step);
      const double over_epsilon = 1 / setting.materials[site.material]->permittivity;
      for (const auto &[place, moments] : sources[s].cells)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          for (int q = 0; q < patch.points_of_cell(); ++q)
          {
            const double         moment = over_epsilon * moments[q][number_of(part.fields)][fields.first_axis + c];
            const std::ptrdiff_t i      = place + q * max_simd_width;
            drive.F[c][i] -= moment * jet[2];
            drive.F_t[c][i] -= moment * jet[3];
            drive.F_tt[c][i] -= moment * jet[4];
          }
    }
  }

  template <int dim>
  void PatchStep<dim>::gather(GridFunction Fields::*const function) const
  {
    for (const RealField &part : parts)
      for_each_tile(
        [&](const Tile<dim> &tile, const std::ptrdiff_t first)
        {
          for (unsigned int c = 0; c < fields.n_components; ++c)
            std::copy_n(tile.part_of(part.fields.*function)[c], tile.length, part.E[c] + first);
        });
  }

  template <int dim>
  ImplicitCurl::Inputs PatchStep<dim>::inputs_of(const Wave                              &wave,
                                                 const std::vector<ImplicitCurl::Levels> &levels) const
  {
    ImplicitCurl::Inputs inputs;
    for (const RealField &part : parts)
      inputs.push_back({wave.of(part.E), wave.of(part.W), &levels[number_of(part.fields)]});
    return inputs;
  }

  template <int dim>
  void PatchStep<dim>::start(Wave &wave) const
  {
    // The grids have no level ahead yet, so it follows from the rates.
    const double                      dt = fields.time_step;
    std::vector<ImplicitCurl::Levels> around;
    for (const auto &[rates, now, before] : wave.levels)
    {
      ImplicitCurl::Traces ahead = before;
      for (std::size_t p = 0; p < ahead.size(); ++p)
        ahead[p] = {before[p].E + 2 * dt * rates[p].E, before[p].curl + 2 * dt * rates[p].curl};
      around.push_back({{before, now, ahead}});
    }
    wave.curl.solve(inputs_of(wave, around));

    gather(&Fields::E);
    wave.curl.start(inputs_of(wave, wave.levels));
    gather(&Fields::E_before);
    for (ImplicitCurl::Levels &levels : wave.levels)
      std::swap(levels[1], levels[2]);
  }

  template <int dim>
  void PatchStep<dim>::advance(const Vector3 &uniform_force, const bool is_start, DeferredError &error)
  {
    const double dt       = fields.time_step;
    const auto   response = [&](const Tile<dim> &tile) -> const Response &
    { return *responses[tile.material][is_start ? 1 : 0]; };

    gather(&Fields::E_before);
    for (const RealField &part : parts)
    {
      set_forces(part, uniform_force, is_start);
      std::copy_n(part.drive.F.data, fields.n_components * part.drive.F.stride, part.W.data);
      for_each_tile(
        [&](const Tile<dim> &tile, const std::ptrdiff_t first)
        {
          if (!setting.materials[tile.material]->is_plain())
            error.attempt([&] { response(tile).accelerate(row_of(part.fields, tile), part.W.from(first)); });
        });
    }

    for (Wave &wave : waves)
    {
      is_start ? start(wave) : wave.curl.solve(inputs_of(wave, wave.levels));
      for (const auto &[own, E, W, drive] : parts)
        wave.curl.add_drive(number_of(own), wave.of(drive.F), wave.of(drive.F_t), wave.of(drive.F_tt), is_start);
      if (!is_start)
        wave.curl.move_on();
    }

    for (const RealField &part : parts)
    {
      // Without this term the shortest waves would be at the edge of stability, so order 2 gets it too.
      const Drive &drive = part.drive;
      if (setting.mesh.discretization.order == 2 && !is_start)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          combine(length, 1, drive.F[c], dt * dt / 12, drive.F_tt[c], drive.F[c]);
      for_each_tile(
        [&](const Tile<dim> &tile, const std::ptrdiff_t first)
        {
          error.attempt(
            [&]
            {
              response(tile).advance(row_of(part.fields, tile),
                                     {drive.F.from(first), drive.F_t.from(first), drive.F_tt.from(first)});
            });
        });
    }
  }

  template <int dim>
  void PatchStep<dim>::find_change_of_H(const unsigned int part, GridFunction &H) const
  {
    const CellVector none(fields.n_steps > 0 ? 0 : waves.back().curl.space->layout.size());
    for (const Wave &wave : waves)
    {
      const CellVector &change = fields.n_steps > 0 ? wave.curl.change_of_H(part) : none;
      for (unsigned int c = 0; c < own_part.cells.size(); ++c)
        wave.curl.space->evaluate(
          change, c, setting.mesh.tiles[own_part.cells[c]->tile].part_of(H).from(own_part.cells[c]->offset));
    }
  }

  template <int dim>
  void PatchStep<dim>::add_records(std::vector<Archive::Piece> &pieces)
  {
    // A piece is a whole patch in 2D. In 3D it is a tile, since another run may share those out in another way.
    static_assert(sizeof(ImplicitCurl::Trace) == 2 * sizeof(double));
    const auto &cells = own_part.cells;
    for (unsigned int first = 0, end = 0; first < cells.size(); first = end)
    {
      while (end < cells.size() && (dim == 2 || cells[end]->tile == cells[first]->tile))
        ++end;
      auto &rows = pieces.emplace_back(Archive::Piece{dim == 2 ? number : cells[first]->tile, {}}).rows;
      for (Wave &wave : waves)
      {
        wave.curl.serialize(first, end, rows);
        const std::size_t term = wave.curl.space->first_term(first), n_terms = wave.curl.space->first_term(end) - term;
        for (ImplicitCurl::Levels &levels : wave.levels)
          for (ImplicitCurl::Traces &level : levels)
            if (n_terms > 0)
              rows.push_back({&level[term].E, 2 * n_terms});
      }
    }
  }

  template class PatchStep<2>;
  template class PatchStep<3>;
}
